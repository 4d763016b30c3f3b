import re
import tomllib

import yaml
from packaging.requirements import Requirement

from qcm.base.paths import BUNDLE

PROJECT = tomllib.loads((BUNDLE / "pyproject.toml").read_text())["project"]


def test_the_conda_environment_has_the_packages_dependencies():
    *listed, from_pip = yaml.safe_load((BUNDLE / "environment.yml").read_bytes())["dependencies"]
    # Conda's snakemake includes what pip calls snakemake[reports].
    wanted = [re.sub(r"\[.*\]", "", dependency) for dependency in PROJECT["dependencies"]]
    assert listed == ["python" + PROJECT["requires-python"], *wanted, "pip"]
    assert from_pip == {"pip": ["--editable ."]}


def test_the_pins_satisfy_the_dependencies():
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", (BUNDLE / "requirements.txt").read_text(), re.M))
    for requirement in map(Requirement, PROJECT["dependencies"]):
        assert pins[requirement.name] in requirement.specifier

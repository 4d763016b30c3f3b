import re
import shutil
import sys
import tomllib
import venv

import yaml
from packaging.requirements import Requirement

from qcm.base.paths import BUNDLE, PACKAGE
from tests.workflow.running import execute

PROJECT = tomllib.loads((BUNDLE / "pyproject.toml").read_text())["project"]


def test_the_jobs_conda_environment_has_the_packages_dependencies():
    *listed, from_pip = yaml.safe_load((BUNDLE / "workflow/envs/qcm.yaml").read_bytes())[
        "dependencies"
    ]
    assert listed == ["python" + PROJECT["requires-python"], "pip"]
    assert from_pip == {"pip": PROJECT["dependencies"]}


def test_the_post_deploy_script_makes_qcm_importable(tmp_path):
    venv.create(tmp_path)
    script = BUNDLE / "workflow/envs/qcm.post-deploy.sh"
    execute(["bash", script], tmp_path, CONDA_PREFIX=str(tmp_path), QCM_PACKAGE=str(PACKAGE))
    code = "import qcm; print(qcm.snakefile())"
    assert execute([tmp_path / "bin/python", "-I", "-c", code], tmp_path) == f"{BUNDLE}/Snakefile\n"


def test_make_refuses_an_old_python_before_it_builds_anything(tmp_path, write):
    for name in ("Makefile", "pyproject.toml", "requirements.txt"):
        shutil.copy(BUNDLE / name, tmp_path)
    write("import sys; sys.version_info = (3, 9, 0)", "old/sitecustomize.py")
    printed = execute(["make", f"PYTHON={sys.executable}"], tmp_path, 2, PYTHONPATH="old")
    assert "needs Python 3.11 or later" in printed
    assert not (tmp_path / ".venv").exists()


def test_the_pins_satisfy_the_dependencies():
    pins = dict(re.findall(r"^([\w-]+)==(\S+)", (BUNDLE / "requirements.txt").read_text(), re.M))
    for requirement in map(Requirement, PROJECT["dependencies"]):
        assert pins[requirement.name] in requirement.specifier


def test_make_keeps_what_was_added_to_the_environment(tmp_path, write):
    for name in ("Makefile", "pyproject.toml", "requirements.txt"):
        shutil.copy(BUNDLE / name, tmp_path)
    # Stand-ins for the installation and for pip.
    for name in ("tools/__init__.py", "tools/make.py", "pip/__main__.py", "pip/__init__.py"):
        write("", name)
    venv.create(tmp_path / ".venv")
    plugin = write("", ".venv/plugin.txt")
    execute(["make", ".venv/.ready", f"PYTHON={sys.executable}"], tmp_path)
    assert plugin.exists()

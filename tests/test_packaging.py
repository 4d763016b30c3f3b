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


def test_the_conda_environments_have_the_packages_dependencies():
    for_jobs, for_users = (
        yaml.safe_load((BUNDLE / name).read_bytes())
        for name in ("workflow/envs/qcm.yaml", "environment.yml")
    )
    for environment in (for_jobs, for_users):
        # `nodefaults` stops conda behind a mirror.
        assert environment["channels"] == ["conda-forge"]
        assert environment["dependencies"][:2] == [
            f"python{PROJECT['requires-python']},<3.15",
            "pip",
        ]
    assert for_jobs["dependencies"][2] == {"pip": PROJECT["dependencies"]}
    assert for_users["dependencies"][2] == {"pip": ["--editable .[explore,hepmc]"]}


def test_a_job_imports_the_qcm_that_started_it_whichever_made_its_environment(tmp_path):
    venv.create(tmp_path)
    script = BUNDLE / "workflow/envs/qcm.post-deploy.sh"
    execute(["bash", script], tmp_path, CONDA_PREFIX=str(tmp_path), QCM_PACKAGE=str(PACKAGE))
    second = shutil.copytree(PACKAGE, tmp_path / "second/qcm")
    job = [tmp_path / "bin/python", "-I", "-c", "import qcm; print(qcm.snakefile())"]
    for package in (PACKAGE, second):
        printed = execute(job, tmp_path, QCM_PACKAGE=str(package))
        assert printed == f"{package.parent}/Snakefile\n"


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

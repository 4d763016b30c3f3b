"""The docs' examples run, and their names and links exist."""

import doctest
import os
import re
import sys
from pathlib import Path

import pytest

import qcm
from qcm.base.paths import BUNDLE
from qcm.pipeline.config import DEFAULTS
from qcm.pipeline.targets import TARGETS
from tests.workflow.running import execute

PAGES = {
    path.name: path.read_text(encoding="utf-8")
    for path in [BUNDLE / "README.md", *sorted(BUNDLE.glob("docs/*.md"))]
}
EXAMPLES = {part.partition("\n")[0]: part for part in PAGES["examples.md"].split("\n## ")[1:]}
EXAMPLES |= {name: PAGES[name] for name in ("README.md", "api.md", "architecture.md")}


def assert_same_output(printed, shown):
    """Another processor may round a number's last digit the other way."""
    for found, expected in zip(printed.split(), shown.split(), strict=True):
        if re.fullmatch(r"[-+]?[0-9]+\.[0-9]+", expected):
            last_digit = 10.0 ** -len(expected.partition(".")[2])
            assert float(found) == pytest.approx(float(expected), abs=1.01 * last_digit), printed
        else:
            assert found == expected, printed


def marks_of(example):
    if "qcm run -j2 fit" in example:
        return [pytest.mark.thorough]
    starts_workflow = re.search(r"^```bash\n[^`]*^(qcm run|snakemake)", example, re.M)
    return [pytest.mark.slow] if starts_workflow else []


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=marks_of(text)) for name, text in EXAMPLES.items()]
)
def test_example(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    printed, names, checked = None, {}, 0
    for kind, code in re.findall(r"^```(\w+)\n(.*?)^```", EXAMPLES[name], re.M | re.S):
        if kind == "bash":
            printed = execute(["bash", "-ec", code], tmp_path, PATH=path)
        elif kind == "text":
            assert_same_output(printed, code)
        elif kind == "pycon":
            session = doctest.DocTestParser().get_doctest(code, names, name, None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
            assert not runner.run(session, clear_globs=False).failed
            names = session.globs
        checked += kind in ("text", "pycon")
    assert checked


def test_every_public_name_is_documented():
    for name in [*DEFAULTS, *TARGETS]:
        assert f"`{name}`" in PAGES["configuration.md"]
    for name in qcm.__all__:
        assert name in PAGES["api.md"]


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    folder = BUNDLE if page == "README.md" else BUNDLE / "docs"
    for target, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)\)", PAGES[page]):
        headings = re.findall(r"^#+ (.*)", (folder / target).read_text(encoding="utf-8"), re.M)
        anchors = [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
        assert anchor in ["", *anchors]

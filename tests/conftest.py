import os

import pytest

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
pytest.register_assert_rewrite("tests.exact", "tests.workflow.running")


@pytest.fixture
def write(tmp_path):
    """Write text or bytes to a scratch file, and return its path."""

    def write_file(content, name="table.csv"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write_file


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.path.parent.name == "workflow" or item.path.name == "test_page.py":
            item.add_marker(pytest.mark.slow)
    # The workflow's tests take longest, so no worker should be left with them at the end.
    items.sort(
        key=lambda item: (item.path.name != "test_smoke.py", item.path.parent.name != "workflow")
    )

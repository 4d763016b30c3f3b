import os

import pytest

from qcm.pipeline.ending import Ending


@pytest.fixture
def ending(tmp_path):
    return Ending(tmp_path / "results")


def test_many_warnings_are_counted_and_the_page_comes_last(ending, write):
    write("A finding.\n" * 6, "results/summary.txt")
    page = write("", "results/index.html")
    write("warning: of another run", "results/logs/a.log")
    text = "warning: doubt {}\nwarning: in every job\n"
    logs = [write(text.format(n), f"results/logs/{n}.log") for n in range(20)]
    lines = ending.after_success([page, *logs])
    assert len(lines) == 14
    assert lines[6].startswith("Warning: doubt 0 (") and "0.log" in lines[6]
    assert "15 more warnings" in lines[-2]
    assert lines[-1] == f"Open {page}"


def test_the_page_of_another_run_is_not_offered(ending, write):
    write("A stale finding.", "results/summary.txt")
    write("", "results/index.html")
    table = write("", "results/yields.csv")
    assert ending.after_success([table]) == ["No warnings.", f"See {table}"]


def test_a_failure_names_this_runs_cause_and_log(ending, write):
    os.utime(write("error: long ago\n", "results/logs/old.log"), (1, 1))
    log = write(
        "Traceback (most recent call last):\n  here\nMemoryError: full\n", "results/logs/a.log"
    )
    assert ending.after_failure("all.log")[1:] == [
        "MemoryError: full",
        f"  Log: {log}",
        "Snakemake's log: all.log",
    ]

import pytest

from qcm import InputError, combine


def queue(text):
    return [1 if mark == "q" else -1 for mark in text]


@pytest.mark.parametrize(
    ("text", "rule", "outcome"),
    [
        ("", "qcr", (0, 0, 0, 0, 0)),
        ("qqa", "qcr", (1, 0, 0, 1, 0)),
        ("qqqa", "qcr", (0, 1, 0, 0, 1)),
        ("qqqa", "gqcr", (1, 0, 0, 2, 0)),
        ("qqqaaa", "qcr", (0, 1, 1, 0, 0)),
        ("qqqaaa", "gqcr", (3, 0, 0, 0, 0)),
        ("qqqqaaaa", "gqcr", (1, 1, 1, 0, 0)),
        ("qqqqaaaa", "depth5", (4, 0, 0, 0, 0)),
        ("aaaa", "depth6", (0, 0, 1, 0, 1)),
        ("qaqqqaqqaaqaaaaqqqaa", "qcr", (7, 1, 1, 0, 0)),  # the paper's example
    ],
)
def test_outcome_of_a_queue(text, rule, outcome):
    assert combine(queue(text), rule) == outcome


@pytest.mark.parametrize(
    ("partons", "rule", "message"),
    [([1, 0], "qcr", "only"), ([], "gqrc", "did you mean 'gqcr'"), ([], "depth2", "between 3")],
)
def test_refusals(partons, rule, message):
    with pytest.raises(InputError, match=message):
        combine(partons, rule)

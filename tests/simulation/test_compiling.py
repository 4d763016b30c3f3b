import sys

import pytest

from tests.workflow.running import copy_of_checkout, edit, execute

LOOP = """
import numpy as np
from qcm.simulation.compiling import compiled_and_cached
from qcm.simulation.kernel import random_word

@compiled_and_cached
def first_word(seed):
    return random_word(seed, 1)

print(first_word(np.uint64(1)), len(first_word.stats.cache_hits))
"""


@pytest.mark.slow
def test_cached_code_follows_an_edit_to_a_function_of_another_file(tmp_path, write):
    folder, script = copy_of_checkout(tmp_path), write(LOOP, "loop.py")

    def word_and_hits():
        return execute([sys.executable, script], folder, NUMBA_CACHE_DIR=str(folder / "c")).split()

    (word, _), again = word_and_hits(), word_and_hits()
    assert again == [word, "1"]
    edit(folder / "qcm/simulation/kernel.py", "np.uint64(31)", "np.uint64(32)")
    assert word_and_hits()[0] != word

import ast
import math
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy import sparse

import sislib
from sislib import paper
from sislib.paper.section_1_scaling import doubly_stochastic
from sislib.paper.section_2_2_estimators import J_N, log_I_N, relative_variance
from sislib.paper.section_3_1_algorithm_1 import algorithm_1
from sislib.paper.section_4_1_latin_rectangles import latin_rectangles
from sislib.paper.section_4_2_card_guessing import estimated_chances, greedy_score, sis_score
from sislib.paper.section_a_1_algorithm_2 import algorithm_2
from sislib.paper.section_c_zero_blocks import permanent_of_M_ab

from .. import oracles
from ..helpers import with_matching

FOLDER = Path(paper.__file__).parent
FILES = sorted(FOLDER.glob("section_*.py"))


@given(with_matching(6, (0, 0, 1, 3)), st.integers(0, 1000))
def test_algorithms_1_and_2_agree_with_the_plain_ones(A, seed):
    A, Q = np.array(A), doubly_stochastic(A).toarray()
    used = np.zeros(A.shape, bool)
    for matching in oracles.matchings(A):
        used[range(len(A)), matching] = True
    assert (algorithm_2(A)[0].toarray() == A * used).all()
    assert np.append(Q.sum(axis=0), Q.sum(axis=1)) == pytest.approx(1)
    (matching,), (log_weight,) = algorithm_1(A, Q, 1, np.random.default_rng(seed))
    expected, weight = oracles.draw(A * used, Q, np.random.default_rng(seed), look_ahead=False)
    assert (matching.tolist(), log_weight) == (expected, pytest.approx(math.log(weight)))


def test_the_estimators_are_the_librarys():
    sample = sislib.sample_matchings(sislib.families.fibonacci(9), 5000, method="paper", rng=1)
    count, logs = sample.estimate, sample.log_weights
    assert log_I_N(logs) == pytest.approx(count.log_value)
    assert relative_variance(logs) == pytest.approx(count.relative_error**2, rel=0.01)
    assert J_N(sample.matchings[:, 0], logs) == pytest.approx(sample.marginals().mean[0, 1])


def test_without_a_perfect_matching_the_estimate_is_0():
    A = sparse.coo_array([[1, 0], [1, 0]])
    assert log_I_N(algorithm_1(A, A, 3, np.random.default_rng(0))[1]) == -math.inf
    with pytest.raises(ValueError, match="no perfect matching"):
        doubly_stochastic(A)


@pytest.mark.parametrize(
    ("A", "Q", "message"),
    [
        (np.ones((2, 3)), np.ones((2, 3)), "square"),
        (-np.eye(2), np.eye(2), "negative"),
        (np.eye(2), np.eye(3), "shape"),
        (np.ones((2, 2)), np.eye(2), "Q is 0"),
    ],
)
def test_bad_input_is_refused(A, Q, message):
    with pytest.raises(ValueError, match=message):
        algorithm_1(A, Q, 1, np.random.default_rng(0))


def test_latin_squares_of_order_5_are_counted():
    _, log_weights = latin_rectangles(5, 5, 20_000, np.random.default_rng(0))
    assert math.exp(log_I_N(log_weights)) == pytest.approx(161_280, rel=0.01)


def test_the_card_player_finds_the_chances_and_plays_by_them():
    a, b, rng = [3, 2, 2, 1], [2, 3, 0, 1], np.random.default_rng(0)
    exact = np.array(sislib.cards.next_card_chances(a, b), float)
    assert estimated_chances(a, b, 200_000, rng) == pytest.approx(exact, rel=0.015)
    decks = [np.insert([0, 0, 0], place, 1) for place in range(4)]
    total = sum(sis_score([3, 1], deck, 500, rng) for deck in decks)
    assert total == 4 * sislib.cards.exact_score([3, 1])


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1, max_size=5))
def test_appendix_c_is_the_librarys_zero_block_permanent(blocks):
    a, b = zip(*blocks, strict=True)
    assume(sum(b) <= sum(a))
    assert permanent_of_M_ab(a, b) == sislib.zero_block_permanent(a, b)


def test_the_folder_is_small_lists_its_files_and_needs_three_libraries():
    assert sum(len(file.read_text(encoding="utf-8").splitlines()) for file in FILES) <= 1200
    assert all(file.stem in paper.__doc__ for file in FILES)
    allowed = {"numpy", "scipy", "numba", *sys.stdlib_module_names}
    for file in [*FILES, *FOLDER.with_name("base").glob("*.py")]:
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                assert {alias.name.split(".")[0] for alias in node.names} <= allowed, file
            elif isinstance(node, ast.ImportFrom) and not node.level:
                assert node.module.split(".")[0] in allowed, file


def test_a_copy_runs_without_sislib(tmp_path):
    for folder in FOLDER, FOLDER.with_name("base"):
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(folder, tmp_path / "mine" / folder.name, ignore=ignore)
    program = f"""
import sys
import numpy as np
sys.modules["sislib"] = None
from mine.paper import {", ".join(file.stem for file in FILES)}
A = np.ones((4, 4))
Q = section_1_scaling.doubly_stochastic(A)
_, log_weights = section_3_1_algorithm_1.algorithm_1(A, Q, 5, np.random.default_rng(0))
print(round(np.exp(section_2_2_estimators.log_I_N(log_weights))))
"""
    quick = os.environ | {"NUMBA_OPT": "0"}  # it compiles from nothing, and runs five samples
    output = subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, env=quick)
    assert output.split() == [b"24"]


def test_the_greedy_player_has_the_exact_mean_score_and_a_wrong_deck_is_refused():
    from itertools import permutations

    decks = set(permutations([0, 0, 1, 1, 2, 2]))
    assert sum(greedy_score([2, 2, 2], deck) for deck in decks) == 271  # of 90 decks
    with pytest.raises(ValueError, match="counting from 0"):
        greedy_score([2, 2], [1, 1, 2, 2])


def test_numpy_counts_and_plain_seeds_are_taken():
    deck = np.random.default_rng(0).permutation(np.repeat(range(13), 4))
    assert greedy_score(np.full(13, 4), deck) == greedy_score([4] * 13, deck.tolist())
    seeded = latin_rectangles(3, 5, 1e2, 7)[1]
    assert (seeded == latin_rectangles(3, 5, 100, np.random.default_rng(7))[1]).all()
    A = 1 - np.eye(4)
    assert (algorithm_1(A, A, 9, 7)[0] == algorithm_1(A, A, 9, np.random.default_rng(7))[0]).all()

"""The same matrix, in any container and any type of number, gives one answer or is refused."""

import math
import re
from collections import deque
from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import sislib
from sislib import Logs, NamedMatrix, estimate_permanent, exact_permanent

from .. import oracles
from ..helpers import matrices, with_matching

M = [[1, 2], [3, 4]]
T = sparse.diags_array([-1.0, 0.0, -1.0], offsets=[-1, 0, 1], shape=(4, 4))
ABC = xr.DataArray([[1, 2, 0], [0, 3, 4], [5, 0, 6]], {"row": list("abc"), "column": list("xyz")})
MISSED = xr.DataArray([9, 1, 0.5], {"row": list("cab")})


def as_graph(rows):
    graph = nx.Graph()
    graph.add_nodes_from(range(len(rows)), bipartite=0)
    graph.add_nodes_from(map(str, range(len(rows))), bipartite=1)
    for i, row in enumerate(rows):
        graph.add_weighted_edges_from((i, str(j), weight) for j, weight in enumerate(row))
    return graph


def each(number, A):
    return [[number(entry) for entry in row] for row in A.tolist()]


def in_format(name):
    return lambda A: sparse.coo_array(A).asformat(name)


FORMATS = "coo", "csr", "csc", "lil", "dok", "dia", "bsr"
TYPES = "int8", "uint8", "uint64", "float16", "float32", "longdouble", ">f8", ">i4", "object"
DENSE = {
    "list": np.ndarray.tolist,
    "rows": lambda A: deque(map(tuple, A)),
    "strided": lambda A: np.repeat(A, 2, axis=1)[:, ::2],
    "np.matrix": lambda A: A.view(np.matrix),
    "masked": lambda A: np.ma.array(A, mask=False),
    "masked rows": lambda A: list(np.ma.array(A, mask=False)),
    "named": lambda A: NamedMatrix(A, *[tuple(map(str, range(len(A))))] * 2),
    "DataFrame": pd.DataFrame,
    "nullable DataFrame": lambda A: pd.DataFrame(A).astype("Float64"),
    "rows of a DataFrame": lambda A: [row for _, row in pd.DataFrame(A).iterrows()],
    "xarray": xr.DataArray,
    "sympy": lambda A: sympy.Matrix(A.tolist()),
    "mpmath": lambda A: mpmath.matrix(A.tolist()),
    "graph": lambda A: as_graph(A.tolist()),
}
CONTAINERS = {
    **DENSE,
    **{name: in_format(name) for name in FORMATS},
    **{name: lambda A, name=name: A.astype(name) for name in TYPES},
    "csr_matrix": sparse.csr_matrix,
    "sparse sympy": lambda A: sympy.SparseMatrix(A.tolist()),
    "flint": lambda A: flint.fmpz_mat(A.tolist()),
}
NUMBERS = {
    "Fraction": lambda x: x,
    "Decimal": lambda x: Decimal(x.numerator) / x.denominator,
    "sympy.Rational": sympy.Rational,
    "sympy.Float": lambda x: sympy.Float(sympy.Rational(x), 40),
    "mpmath": lambda x: mpmath.fdiv(x.numerator, x.denominator, prec=200),
    "flint": lambda x: flint.fmpq(x.numerator, x.denominator),
    "0-d array": lambda x: np.array(x),
}


@settings(max_examples=12)
@given(with_matching(4, (0, 0, 1, 2, 100)))
def test_every_container_gives_the_same_answers(A):
    def answers(matrix):
        return (
            exact_permanent(matrix, unmatched_rows=2, unmatched_columns=1),
            estimate_permanent(matrix).log_value,
            sislib.random_matchings(matrix, 3, rng=0).matchings.tolist(),
        )

    expected = answers(A)
    for name, container in CONTAINERS.items():
        assert exact_permanent(container(A)) == oracles.permanent(A), name
        assert answers(container(A)) == expected, name


@settings(max_examples=25)
@given(matrices(4, (0, 1, 1, 2, 3)))
def test_logs_in_every_container_give_the_same_answer_or_are_refused(kinds):
    logs = np.array([-np.inf, 0, -1, 2.5])[kinds]
    stored = sparse.coo_array((logs[kinds > 0], kinds.nonzero()), shape=kinds.shape)
    forms = {name: container(logs) for name, container in DENSE.items()}
    forms |= {name: logs.astype(name) for name in TYPES if np.dtype(name).kind in "fO"}
    forms |= {name: stored.asformat(name) for name in FORMATS}
    forms["one block"] = stored.tobsr(kinds.shape)
    diagonals = (set(np.diagonal(kinds, k)) for k in range(-len(kinds), len(kinds)))
    if {0, 1} in diagonals:  # then it is the very same as one with a full diagonal of zeros
        del forms["dia"]
    expected = oracles.permanent(np.exp(logs))
    for name, form in forms.items():
        try:
            assert estimate_permanent(Logs(form)).value == pytest.approx(expected), name
        except ValueError as error:
            assert name in ("dia", "bsr", "one block") and "cannot be told" in str(error)
            assert not form.data.all()


@settings(max_examples=12)
@given(matrices(3, (0, 1, 3)), st.sampled_from([1, Fraction(1, 4), 2**70 + 1]))
def test_every_type_of_number_keeps_its_value(A, factor):
    expected = int(oracles.permanent(A)) * factor ** len(A)
    for name, number in NUMBERS.items():
        rows = each(lambda entry, number=number: number(Fraction(entry * factor)), A)
        assert exact_permanent(rows) == exact_permanent(as_graph(rows)) == expected, name
        assert estimate_permanent(rows).value == pytest.approx(float(expected)), name
        missed = number(Fraction(factor))
        assert exact_permanent([[0]], unmatched_rows=missed, unmatched_columns=[1]) == factor, name


def test_symbolic_numbers():
    assert exact_permanent(sympy.Matrix(M)) == 10 and exact_permanent(sympy.Matrix(M) / 2) == 2.5
    assert exact_permanent(sympy.Matrix(M) * sympy.sqrt(2)) == pytest.approx(20)
    assert exact_permanent(sympy.Matrix(M) * sympy.I) == -10


@pytest.mark.parametrize("number", [mpmath.mpf, sympy.Float, Decimal])
@pytest.mark.parametrize("power", [-400, 400, -(10**7)])
def test_numbers_past_the_range_of_a_float_keep_their_size(number, power):
    entry = number(10) ** power if number is not Decimal else Decimal(f"1e{power}")
    assert estimate_permanent([[entry]]).log_value == pytest.approx(power * math.log(10))


def test_a_diagonal_of_zeros_is_edges_and_padding_is_refused(tmp_path):
    def from_a_file(matrix):
        sparse.save_npz(tmp_path / "logs.npz", matrix)
        return sislib.read_matrix(tmp_path / "logs.npz", logs=True)

    with_a_gap = sparse.dia_array([[1.0, 2, 0], [3, 4, 0], [0, 5, 6]])
    for logs in Logs, from_a_file:
        assert estimate_permanent(logs(T)).value == pytest.approx(1 + 3 / math.e**2 + math.e**-4)
        for padded in T.tobsr((2, 2)), with_a_gap:
            with pytest.raises(ValueError, match="cannot be told from no edge") as refusal:
                estimate_permanent(logs(padded))
            assert "damaged" not in str(refusal.value)


@pytest.mark.parametrize("door", [exact_permanent, estimate_permanent])
@pytest.mark.parametrize(
    ("A", "message"),
    [
        (list(np.ma.masked_equal(M, 3)), "A[1, 0] is masked"),
        ([list(row) for row in np.ma.masked_equal(M, 3)], "A[1, 0] is masked"),
        ([list(np.ma.masked_equal(M, 3))], "A[0, 1, 0] is masked"),
        (pd.DataFrame([[1, None]] * 2, dtype="Int64"), "A[0, 1] is <NA>"),
        ([pd.Series({"x": 1, "y": 2}), pd.Series({"y": 4, "x": 3})], "A[0] and A[1] differ"),
        ([ABC[0], ABC[1], ABC[2, ::-1]], "A[0] and A[2] differ"),
        (np.array(M, "timedelta64[ns]"), "dates or times"),
        (sympy.Matrix([[sympy.Symbol("x")]]), "A[0, 0] is x, which is not a number"),
        (sympy.Matrix([[sympy.exp(-1000)]]), "a float cannot stand for"),
        (sympy.Matrix([[sympy.sqrt(2) * 10**20]]), "a float cannot stand for"),
        (sympy.Matrix([[sympy.oo]]), "A[0, 0] is infinite"),
        (sympy.Matrix([[sympy.nan]]), "A[0, 0] is NaN"),
        ([[Decimal("sNaN")]], "A[0, 0] is NaN"),
        (flint.nmod_mat(M, 5), "is not a number"),
        (ABC.to_dataset(name="weights"), "A is a Dataset that NumPy cannot read"),
        ({"a": {"x": 1}}, "A is {'a': {'x': 1}}, which is not a number"),
    ],
)
def test_what_a_conversion_would_lose_is_refused(door, A, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        door(A)


def test_masked_weights_are_refused():
    with pytest.raises(ValueError, match=re.escape("unmatched_rows[1] is masked")):
        exact_permanent(M, unmatched_rows=[1, np.ma.masked], unmatched_columns=1)


@pytest.mark.parametrize("missed", [MISSED, MISSED.to_series(), MISSED.to_series().to_dict()])
@pytest.mark.parametrize("A", [ABC, ABC.to_pandas()])
def test_labels_are_aligned_between_libraries(A, missed):
    assert exact_permanent(A, unmatched_rows=missed, unmatched_columns=1) == pytest.approx(346.5)
    turned = estimate_permanent(A.T, unmatched_rows=1, unmatched_columns=missed)
    assert turned.value == pytest.approx(346.5)
    assert sislib.edge_marginals(A).named()[0][:2] == ("a", "x")


def test_labels_are_aligned_in_a_stack_and_are_never_ignored():
    weights = {"unmatched_rows": MISSED, "unmatched_columns": 1}
    assert exact_permanent(xr.concat([ABC, ABC], "layer"), **weights) == pytest.approx([346.5] * 2)
    with pytest.raises(ValueError, match="by name"):
        exact_permanent([ABC, ABC], **weights)
    assert exact_permanent(ABC.values, **weights) == pytest.approx(707)  # no labels to go by

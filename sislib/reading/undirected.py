"""Graphs whose edges have no direction."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import compress

import numpy as np

from ..graphs.entries import edges_of
from ..graphs.networks import OddCycleError, SidesError, two_colour
from .entries import Entries, assemble, check_sides, in_order, without_repeats
from .options import AmbiguousError, MatrixFileError, ReadOptions, ShapeError, hint, no_edge
from .report import MatrixFile, Skipped
from .signs import are_distinct, are_whole

DECLARED = re.compile(r"(?<!not )(?<!non-)\b(undirected|symmetric)\b|^% *sym\b", re.IGNORECASE)
CHOICES = (
    "--undirected bipartite for its perfect matchings, --undirected adjacency for the permanent "
    "of its adjacency matrix, or --undirected no for one entry an edge "
    '(in Python, undirected="bipartite")'
)


def ask_if_declared(lines: Iterable[Skipped], options: ReadOptions) -> None:
    for line in () if options.undirected else lines:
        if DECLARED.search(line.text):
            raise question(line.line)


def question(line: int) -> AmbiguousError:
    return AmbiguousError(f"line {line} says that the graph is undirected; give {CHOICES}")


def from_list(entries: Entries, options: ReadOptions) -> MatrixFile:
    """The matrix of a list of edges. One that looks undirected needs the user's word."""
    entries = without_repeats(entries, options)
    if options.is_undirected:
        return from_graph(_as_graph(entries), "edges", options)
    matrix = assemble(entries, "edges", options)
    advice = f"List a vertex that has no edges with weight {no_edge(options.logs)}"
    if sign := not options.undirected and _sign_of(entries):
        advice = f"The list looks undirected, for {sign}; give {CHOICES}"
    check_sides(matrix, options, "the edges name", advice)
    if sign:
        raise AmbiguousError(advice.replace("The", "the", 1))
    return matrix


def from_matrix(matrix: MatrixFile, options: ReadOptions) -> MatrixFile:
    """The file holds an adjacency matrix, or one triangle of it."""
    if not options.is_undirected:
        return matrix
    row, column, weight = edges_of(matrix.values, options.logs)
    graph = _as_graph(Entries(*_vertices(matrix), row, row, column, weight))
    if _both_ways(graph) and (ends := _one_way_edge(graph)):
        raise ShapeError(f"the entries {ends} and {ends[::-1]} differ, so the graph is directed")
    read = from_graph(graph, matrix.layout, options)
    return replace(read, details=(*matrix.details, *read.details), skipped=matrix.skipped)


def from_graph(graph: Entries, layout: str, options: ReadOptions) -> MatrixFile:
    """The rows and the columns of ``graph`` are the same vertices."""
    graph, vertices = mirrored(graph, options), in_order(graph.row_names)
    if options.undirected == "adjacency":
        matrix = assemble(graph.among(vertices, vertices), layout, options)
        return matrix.noting("undirected, edges mirrored")
    try:
        is_row = two_colour(graph.row_names, graph.row, graph.column)
    except OddCycleError as error:
        raise MatrixFileError(f"{error}; sislib counts matchings of bipartite graphs") from None
    except SidesError as error:
        cure = f"list each edge from its row to its column, and give {hint('undirected', 'no')}"
        raise MatrixFileError(f"{error}; {cure}") from None
    rows, columns = (in_order(compress(graph.row_names, side)) for side in (is_row, ~is_row))
    matrix = assemble(graph[is_row[graph.row]].among(rows, columns), layout, options)
    check_sides(matrix, options, "the two colours give", "An edge may be missing")
    return matrix.noting("undirected, two-coloured")


def mirrored(graph: Entries, options: ReadOptions) -> Entries:
    graph = graph[graph.weight != no_edge(options.logs)]
    if not _one_way_edge(graph):  # each edge is given once from each end
        return graph
    low, high = np.sort([graph.row, graph.column], axis=0)
    graph = without_repeats(replace(graph, row=low, column=high), options)
    return graph + graph.mirror_images()


def _vertices(matrix: MatrixFile) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The vertex of each row, and of each column. Only unrelated labels go by position."""
    rows, columns = matrix.row_names, matrix.column_names
    if len(rows) != len(columns):
        raise ShapeError(f"an adjacency matrix is square, but this has shape {matrix.values.shape}")
    if set(rows) == set(columns) and are_distinct(rows):
        return rows, columns
    lower = [[name.casefold() for name in side] for side in (rows, columns)]
    if lower[0] != lower[1] and set(lower[0]) & set(lower[1]):
        unpaired = sorted(set(rows) ^ set(columns)) or "some are repeated"
        raise MatrixFileError(
            f"the labels of the rows and of the columns agree only in part ({unpaired!s:.200}); "
            "an adjacency matrix needs each vertex once on each side"
        )
    names = columns if are_whole(rows) else rows
    return (names if are_distinct(names) else tuple(str(i + 1) for i in range(len(names))),) * 2


def _as_graph(entries: Entries) -> Entries:
    """A row and a column of one name become one vertex."""
    vertices = list(dict.fromkeys([*entries.row_names, *entries.column_names]))
    return entries.among(vertices, vertices)


def _both_ways(graph: Entries) -> bool:
    return bool(np.isin(graph.mirror_images().cell, graph.cell, assume_unique=True).any())


def _one_way_edge(graph: Entries) -> tuple[str, str] | None:
    """The ends of an edge that is not also listed the other way, with the same weight."""
    images = replace(graph, row=graph.column, column=graph.row)
    edges, images = (side[np.argsort(side.cell)] for side in (graph, images))
    for index in np.flatnonzero((edges.cell != images.cell) | (edges.weight != images.weight)):
        return (edges if edges.cell[index] < images.cell[index] else images).ends(index)
    return None


def _sign_of(entries: Entries) -> str | None:
    """Why a list looks undirected, if it does."""
    if set(entries.row_names).isdisjoint(entries.column_names):
        return None
    graph = _as_graph(entries)
    vertices = in_order(graph.row_names)
    links = graph[graph.row != graph.column].among(vertices, vertices)
    has_loops, is_above = len(links.row) < len(graph.row), links.row < links.column
    if not _both_ways(graph):
        if not has_loops and len(is_above) > 1:
            return "some vertices stand on both sides, and no edge is listed both ways"
        is_triangle = len(is_above) > 2 and is_above.all() == is_above.any()
        return "every edge lies on one side of the diagonal" if is_triangle else None
    if has_loops or len(is_above) < 4 or _one_way_edge(graph):
        return None
    # A symmetric list has one adjacency matrix, so the choice matters only if it is bipartite.
    with suppress(OddCycleError):
        with suppress(SidesError):
            two_colour(graph.row_names, graph.row, graph.column)
        return "every edge is listed both ways"
    return None

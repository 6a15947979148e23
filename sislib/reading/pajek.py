"""Pajek's networks. A two-mode network's first mode gives the rows."""

import re
from dataclasses import replace
from itertools import compress

import numpy as np

from ..graphs.entries import edges_of
from . import undirected
from .cells import read_numbers
from .entries import Entries, assemble, of_numbered_rows, without_repeats
from .limits import MAX_SIGNATURE_OFFSET, check_declared_shape
from .options import MatrixFileError, ReadOptions, pick, unweighted
from .report import MatrixFile, Skipped
from .rows import Row, of_cells
from .signs import are_distinct, is_word

VERTICES = re.compile(r"^[ \t]*\*vertices[ \t]+\d", re.IGNORECASE | re.MULTILINE)
WORD = re.compile(r'"([^"]*)"|(\S+)')
SIZE = re.compile(r"\S+( \d{1,30}){1,2}", re.ASCII)
RELATION = re.compile(r"\S+ : ?(\S+) ?(.*)")
LINKS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")

Section = tuple[Row, list[Row]]  # its heading and its lines


def is_pajek(content: str) -> bool:
    return VERTICES.search(content, 0, MAX_SIGNATURE_OFFSET) is not None


def read(content: str, options: ReadOptions) -> MatrixFile:
    ((heading, labelled), *sections), skipped = _sections(content)
    if not SIZE.fullmatch(" ".join(heading.cells)):
        raise MatrixFileError(f"line {heading.line} should count the vertices, and the first mode")
    total, *first_mode = map(int, heading.cells[1:])
    shape = (first_mode[0], total - first_mode[0]) if first_mode else (total, total)
    is_adjacency = options.undirected == "adjacency"
    check_declared_shape(shape, dense=False, rectangle=options.rectangle or is_adjacency)
    if not sections:
        raise MatrixFileError(f"no *Edges or *Arcs follow line {heading.line}; it is cut short")
    names, options = _names(labelled, total), replace(options, decimal=options.decimal or "point")
    sections, details = _one_relation([section for section in sections if section[1]], options)
    edges = arcs = Entries(names, names, *np.zeros((4, 0), int))
    for heading, rows in sections:
        if not heading.cells[0].lower().startswith("*edges"):
            arcs += _links(heading, rows, shape, total, options)
        elif first_mode or options.undirected:
            edges += _links(heading, rows, shape, total, options)
        else:
            raise undirected.question(heading.line)
    links, build = edges + arcs, undirected.from_graph if options.is_undirected else assemble
    details.append(f"{len(links.line):,} listed")
    low, high = np.sort([links.row, links.column], axis=0)
    for line in links.line[(low < shape[0]) == (high < shape[0])] if first_mode else ():
        raise MatrixFileError(f"line {line} joins two vertices of the same mode")
    if is_adjacency and len(edges.line) and len(arcs.line):  # the file tells them apart
        links = undirected.mirrored(without_repeats(edges, options), options) + arcs
        build, details = assemble, ["edges mirrored, but not arcs", *details]
    elif first_mode and not is_adjacency:
        links = replace(links, row=low, column=high).among(names[: shape[0]], names[shape[0] :])
        build = assemble
    links = without_repeats(links, options)
    layout = "Pajek, two-mode" if first_mode else "Pajek"
    return build(links, layout, options).noting(*details, skipped=skipped)


def _one_relation(sections: list[Section], options: ReadOptions) -> tuple[list[Section], list[str]]:
    """A heading such as ``*Arcs :2 "avoids"`` gives the number and name of its lines' relation."""
    marks = [RELATION.match(" ".join(heading.cells)) for heading, _ in sections]
    numbers = [mark[1] if mark else "unnumbered" for mark in marks]
    if len(set(numbers)) < 2:
        return sections, []
    labels = {mark[1]: mark[2] for mark in marks if mark and mark[2]}
    names = [labels.get(n, n) for n in numbers] if are_distinct([*labels.values()]) else numbers
    line = next(s[0].line for s, name in zip(sections, names, strict=True) if name != names[0])
    name = pick([*dict.fromkeys(names)], "array", options, f"from line {line} it has the relations")
    return list(compress(sections, map(name.__eq__, names))), [f"the relation {name!r}"]


def _sections(content: str) -> tuple[list[Section], list[Skipped]]:
    sections: list[Section] = []
    skipped = []
    for number, line in enumerate(map(str.strip, content.split("\n")), 1):
        row = Row(number, list(map("".join, WORD.findall(line))) if '"' in line else line.split())
        if not line:
            continue
        if line.startswith(("%", "#")):
            skipped.append(Skipped(number, "comment", line))
        elif not sections and not VERTICES.match(line):
            skipped.append(Skipped(number, "title", line))
        elif not line.startswith("*"):
            sections[-1][1].append(row)
        elif sections and row.cells[0].lower() not in LINKS:
            raise MatrixFileError(f"line {number}: sislib reads one network, without {line[:40]!r}")
        else:
            sections.append((row, []))
    return sections, skipped


def _names(labelled: list[Row], total: int) -> list[str]:
    """The labels, with the vertices' numbers if those are needed to tell them apart."""
    names = {str(number): str(number) for number in range(1, total + 1)}
    for line, (number, *rest) in labelled:
        if number.lstrip("0") not in names:
            raise MatrixFileError(f"line {line}: {number[:40]!r} is not a vertex from 1 to {total}")
        names[number.lstrip("0")] = rest[0] if rest else number
    if are_distinct(labels := list(names.values())):
        return labels
    return [f"{name} ({number})" for number, name in names.items()]


def _links(
    heading: Row, rows: list[Row], shape: tuple[int, int], total: int, options: ReadOptions
) -> Entries:
    kind, default = heading.cells[0].lower(), str(unweighted(options.logs))
    if kind == "*matrix":
        table = of_cells(rows)
        if len(table) != shape[0] or any(table.misfits(shape[1])):
            raise MatrixFileError(f"line {heading.line}: a table of shape {shape} should follow")
        row, column, entry = edges_of(read_numbers(table, range(shape[1]), options), options.logs)
        return Entries((), (), table.lines[row], row, column + total - shape[1], entry)
    links = []
    for line, (one, *rest) in rows:
        if "list" in kind:
            links += [Row(line, [one, other, default]) for other in rest]
        else:  # words after the ends say how to draw the link
            weight = rest[1] if rest[1:] and not is_word(rest[1]) else default
            links.append(Row(line, [one, "".join(rest[:1]), weight]))
    return of_numbered_rows(of_cells(links), (total, total), 1, options)

"""Glynn's sum: in floating point with a bound on its error, or modulo a prime.

per(A) = 2^(1-n) sum over signs d, with d_0 = 1, of prod(d) prod_j s_j, where s_j = sum_i d_i A_ij.

The signed sums of the first rows are kept in a table, whose sign patterns form the innermost loop.
Those of the other rows are updated from one pattern to the next.

The bound goes pair by pair. Rounding moves a product p = s_j s_k by at most some known e, so it
moves a term by at most the sum of e times the other pairs. With any floor f > 0 for each pair, that
is at most sum(e / f) times the term's size, prod(|p| + f), which is added up beside the terms.
"""

import math
from typing import Any, Literal, NamedTuple

import numpy as np
from numba import float64

from ..base.compiled import Array, bit_count, inlined, intrinsic, kernel, lowest_bit

TABLED_ROWS = 7  # their 128 sign patterns fit the fastest cache
COLUMNS_AT_ONCE = 4
FLOOR_SHARE = 0.25  # of a pair's typical size; lower floors give smaller sizes but larger e / f
ROUNDING_UNIT = 2.0**-53

IsComplex = Literal[True] | None  # Numba leaves out a branch on None before it compiles anything


class Terms(NamedTuple):
    """A matrix made ready. Columns past its own are 1 in row 0, so that their sums are always 1."""

    table: Array  # [part, j, k]: the real or imaginary part of column j's sum under pattern k
    rest: Array  # the rows that are not in the table
    floor: Array  # for each pair of columns


class Scratch(NamedTuple):
    below: Array  # [i, j]: column j's signed sum over ``rest`` from row i on
    x: Array  # for each tabled pattern: the real part of a term,
    y: Array  # its imaginary part,
    size: Array  # and its size
    sums: Array  # the sums of those three, and what rounding has added to the first two


@kernel
def _empty_terms(matrix: Array) -> Terms:
    n, parts = len(matrix), matrix.itemsize // 8
    tabled, columns = (
        min(TABLED_ROWS, n - 1),
        -(-matrix.shape[1] // COLUMNS_AT_ONCE) * COLUMNS_AT_ONCE,
    )
    table, floor = np.empty((parts, columns, 1 << tabled)), np.empty(columns // 2)
    rest = np.empty((n - 1 - tabled, columns), matrix.dtype)
    for j in range(matrix.shape[1], columns):
        floor[j // 2] = 0
        for k in range(1 << tabled):
            table[-1, j, k], table[0, j, k] = 0, 1
        for i in range(len(rest)):
            rest[i, j] = 0
    return Terms(table, rest, floor)


@kernel
def _scratch(terms: Terms) -> Scratch:
    _, columns, lanes = terms.table.shape
    below = np.empty((len(terms.rest) + 1, columns), terms.rest.dtype)
    for j in range(columns):
        below[-1, j] = 0
    return Scratch(below, np.empty(lanes), np.empty(lanes), np.empty(lanes), np.empty((5, lanes)))


@kernel
def terms_of(matrix: Array) -> tuple[Terms, float]:
    """The terms, and the bound on a term's error as a share of its size."""
    terms = _empty_terms(matrix)
    return terms, _fill(matrix, terms)


@inlined
def _fill(matrix: Array, terms: Terms) -> float:
    n, table, tabled = len(matrix), terms.table, len(matrix) - 1 - len(terms.rest)
    for j in range(matrix.shape[1]):
        for part in range(len(table)):
            sums = table[part, j]
            sums[0] = matrix[0, j].imag if part else matrix[0, j].real
            for i in range(tabled):
                entry = matrix[i + 1, j].imag if part else matrix[i + 1, j].real
                half = np.uint64(1 << i)
                for k in range(half):
                    sums[np.uint64(k) + half] = sums[k] - entry
                    sums[k] += entry
        for i in range(len(terms.rest)):
            terms.rest[i, j] = matrix[tabled + 1 + i, j]
    errors = 3.0 * n + 2 * table.shape[2]  # from multiplying the pairs, and adding the terms
    for pair in range((matrix.shape[1] + 1) // 2):
        most = typical = 1.0
        for j in range(2 * pair, min(2 * pair + 2, matrix.shape[1])):
            total = squares = 0.0
            for i in range(n):
                square = matrix[i, j].real ** 2 + matrix[i, j].imag ** 2
                total, squares = total + math.sqrt(square), squares + square
            all_plus = table[0, j, 0]
            for i in range(len(terms.rest)):
                all_plus += terms.rest[i, j].real
            most, typical = most * total, typical * max(math.sqrt(squares), abs(all_plus))
        terms.floor[pair] = FLOOR_SHARE * typical
        errors += (2 * n + 6) * most / terms.floor[pair]
    return errors * ROUNDING_UNIT


@kernel
def float_sums(
    terms: Terms, is_complex: IsComplex, first: int, last: int
) -> tuple[float, float, float]:
    """Over these patterns of the other rows: the terms' real parts, imaginary parts and sizes."""
    return _float_sums(terms, _scratch(terms), is_complex, first, last)


@inlined
def _float_sums(
    terms: Terms, work: Scratch, is_complex: IsComplex, first: int, last: int
) -> tuple[float, float, float]:
    x, y, size, sums, lanes = work.x, work.y, work.size, work.sums, len(work.x)
    for k in range(lanes):
        sums[0, k] = sums[1, k] = sums[2, k] = sums[3, k] = sums[4, k] = 0.0
    for pattern in range(first, last):
        sign = _sum_below(terms.rest, pattern, first, work.below)
        for k in range(lanes):
            x[k], y[k], size[k] = sign, 0.0, 1.0
        if is_complex is None:
            _multiply_real(terms, work.below, x, size)
        else:
            _multiply_complex(terms, work.below, x, y, size)
            _add_carefully(y, sums[1], sums[4])
        _add_carefully(x, sums[0], sums[3])
        for k in range(lanes):
            sums[2, k] += size[k]
    real = imaginary = sizes = 0.0
    for k in range(lanes):
        real, imaginary = real + _sign(k) * sums[0, k], imaginary + _sign(k) * sums[1, k]
        sizes += sums[2, k]
    return real, imaginary, sizes


@inlined
def _multiply_real(terms: Terms, below: Array, x: Array, size: Array) -> None:
    table = terms.table[0]
    for group in range(len(table) // 4):
        j, f, g = 4 * group, terms.floor[2 * group], terms.floor[2 * group + 1]
        a, b = below[0, j].real, below[0, j + 1].real
        c, d = below[0, j + 2].real, below[0, j + 3].real
        for k in range(len(x)):
            p = (a + table[j, k]) * (b + table[j + 1, k])
            q = (c + table[j + 2, k]) * (d + table[j + 3, k])
            x[k] *= p * q
            size[k] *= (abs(p) + f) * (abs(q) + g)


@inlined
def _multiply_complex(terms: Terms, below: Array, x: Array, y: Array, size: Array) -> None:
    """Apart, the real and imaginary parts fill the processor's vectors."""
    real, imaginary = terms.table[0], terms.table[1]
    for pair in range(len(real) // 2):
        j, floor_squared = 2 * pair, terms.floor[pair] ** 2
        s, t = below[0, j], below[0, j + 1]
        for k in range(len(x)):
            a, b = s.real + real[j, k], s.imag + imaginary[j, k]
            c, d = t.real + real[j + 1, k], t.imag + imaginary[j + 1, k]
            u, v = _fused(a, c, -b * d), _fused(a, d, b * c)
            x[k], y[k] = _fused(x[k], u, -y[k] * v), _fused(x[k], v, y[k] * u)
            size[k] *= _fused(u, u, _fused(v, v, floor_squared))
    for k in range(len(x)):
        size[k] = math.sqrt(size[k])


@inlined
def _add_carefully(terms: Array, sums: Array, excess: Array) -> None:
    """Kahan's summation."""
    for k in range(len(terms)):
        term = terms[k] - excess[k]
        total = sums[k] + term
        excess[k], sums[k] = (total - sums[k]) - term, total


@kernel
def small_permanents(stack: Array, is_complex: IsComplex, values: Array, errors: Array) -> bool:
    """Fill in each permanent, and a bound on its error; return whether every entry is whole.

    The bound is infinite or NaN where the entries are not finite, or too wild to scale simply.
    """
    matrix = np.empty(stack.shape[1:], values.dtype)
    terms = _empty_terms(matrix)
    work, whole = _scratch(terms), True
    for index in range(len(stack)):
        for i in range(len(matrix)):
            for j in range(len(matrix)):
                matrix[i, j] = entry = stack[index, i, j]
                whole &= entry.real == np.floor(entry.real)
        factor = _equilibrate(matrix) / (1 << len(matrix) - 1)
        share = _fill(matrix, terms)
        real, imaginary, size = _float_sums(terms, work, is_complex, 0, 1 << len(terms.rest))
        if is_complex is None:
            values[index] = real * factor
        else:
            values[index] = complex(real * factor, imaginary * factor)
        errors[index] = share * size * factor
    return whole


@inlined
def _equilibrate(matrix: Array) -> float:
    """Divide the rows and then the columns by powers of 2, and return their product, or NaN."""
    product = 1.0
    for side in range(2):
        for line in range(len(matrix)):
            largest = 0.0
            for k in range(len(matrix)):
                entry = matrix[k, line] if side else matrix[line, k]
                largest = max(largest, abs(entry.real), abs(entry.imag))
            power = _power_of_2_below(largest)
            product, inverse = product * power, 1 / power
            if not (largest > 1e-100 and 1e-200 < product < 1e200):
                return np.nan
            for k in range(len(matrix)):
                if side:
                    matrix[k, line] *= inverse
                else:
                    matrix[line, k] *= inverse
    return product


@kernel
def modular_sum(terms: Terms, prime: float, first: int, last: int) -> int:
    """A fused multiply-add gives exactly what a product of doubles loses to rounding."""
    table, work, inverse = terms.table[0], _scratch(terms), 1 / prime
    below, product, sums = work.below, work.x, np.zeros(len(work.x))
    for pattern in range(first, last):
        product[:] = _sum_below(terms.rest, pattern, first, below)
        for group in range(len(table) // 4):
            j = 4 * group
            a, b, c, d = below[0, j], below[0, j + 1], below[0, j + 2], below[0, j + 3]
            for k in range(len(product)):
                first_two = (a + table[j, k]) * (b + table[j + 1, k])
                factor = first_two * ((c + table[j + 2, k]) * (d + table[j + 3, k]))
                rounded = product[k] * factor
                lost = _fused(product[k], factor, -rounded)
                product[k] = _fused(-prime, np.rint(rounded * inverse), rounded) + lost
        for k in range(len(product)):
            total = sums[k] + product[k]
            sums[k] = total - prime * np.rint(total * inverse)
    residue = 0
    for k in range(len(sums)):
        residue += int(_sign(k) * sums[k])
    return residue


@inlined
def _sum_below(rest: Array, pattern: int, first: int, below: Array) -> float:
    """Bring ``below`` up to this pattern, and return the product of its signs."""
    changed = len(rest) if pattern == first else lowest_bit(np.uint64(pattern)) + 1
    for row in range(changed - 1, -1, -1):
        d = 1.0 - 2 * (pattern >> row & 1)
        for j in range(below.shape[1]):
            below[row, j] = below[row + 1, j] + d * rest[row, j]
    return _sign(pattern)


@inlined
def _sign(pattern: int) -> float:
    return 1.0 - 2 * (bit_count(np.uint64(pattern)) & 1)


@inlined
def _power_of_2_below(size: float) -> float:
    """Clear the bits of the fraction."""
    bits: Any = np.float64(size).view(np.int64)
    return np.int64(bits & 0x7FF0000000000000).view(np.float64)


@intrinsic
def _fma(_typing: Any, _x: Any, _y: Any, _z: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.fma(*arguments)

    return float64(float64, float64, float64), emit


_fused: Any = _fma  # x y + z, rounded once

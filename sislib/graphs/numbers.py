"""Numbers of any type and size, as floats where those hold them, and else as logarithms."""

import math
import operator
import sys
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ..base.compiled import Array

EPSILON = sys.float_info.epsilon
LOG_OF_LEAST_FLOAT = math.log(sys.float_info.min)  # below it, a float has fewer digits
LOG_OF_LARGEST_FLOAT = math.log(sys.float_info.max)
PYTHON_NUMBERS = {bool, int, float, complex, Fraction, Decimal}
MOST_BITS = 2 * 10**6  # of a binary float's exponent; exact_permanent refuses an entry sooner


def python_number(entry: Any) -> Any:
    """Any library's number as one of Python's. The error's text ends a sentence about it.

    Integers, fractions and floats of any precision keep their value. Anything else, such as a
    symbolic square root, is rounded to a float.
    """
    if isinstance(entry, Decimal):
        return math.nan if entry.is_nan() else entry  # a signalling NaN cannot be compared
    if type(entry) in PYTHON_NUMBERS:
        return entry
    if np.ma.is_masked(entry) or isinstance(entry, (np.datetime64, np.timedelta64)):
        raise ValueError("which is not a number")
    if isinstance(entry, (np.number, np.bool_)):
        return entry.item()  # a long double stays as it is
    if getattr(entry, "shape", None) == () and hasattr(entry, "item"):
        return python_number(entry.item())
    for convert in operator.index, _from_ratio, _from_binary_float:
        with suppress(TypeError, AttributeError, ArithmeticError):
            return convert(entry)
    return _rounded(entry)


def as_floats(values: Array) -> Array | None:
    """Floats, real or complex; None if one would overflow, vanish or lose digits."""
    if values.dtype.char not in "gGO":  # long doubles and Python's numbers reach further
        return values.astype(complex if values.dtype.kind == "c" else float, copy=False)
    try:
        with np.errstate(over="ignore", under="ignore"):
            floats = values.astype(complex if is_complex(values) else float)
    except OverflowError:
        return None
    lost = np.isinf(floats) | (abs(floats) < sys.float_info.min)
    return None if (floats[lost] != values[lost]).any() else floats


def log_sizes(values: Array) -> Array:
    """The logarithms of non-zero numbers' absolute values."""
    if values.dtype.char == "d":
        return np.log(abs(values))
    if values.dtype == object:
        return np.array([_log_size(value) for value in values], float)
    if values.dtype.kind in "biu":
        values = values.astype(float)
    return np.log(np.abs(values)).astype(float, copy=False)


def is_complex(values: Array) -> bool:
    if values.dtype == object:
        return any(isinstance(value, (complex, np.complexfloating)) for value in values.flat)
    return values.dtype.kind == "c"


def are_whole(values: Array) -> bool:
    if is_complex(values):
        return False
    if values.dtype == object:
        return all(value == int(value) for value in values.flat)
    return values.dtype.kind != "f" or bool((values == np.floor(values)).all())


def fraction(value: Any) -> Fraction:
    """A real number, with no rounding."""
    return Fraction(value) if isinstance(value, int) else Fraction(*value.as_integer_ratio())


def _log_size(value: Any) -> float:
    if isinstance(value, (int, float)):
        return math.log(abs(value))
    if isinstance(value, Decimal):
        return float(value.copy_abs().ln())
    size = fraction(abs(value))
    twos = size.numerator.bit_length() - size.denominator.bit_length()
    return math.log(size / Fraction(2) ** twos) + twos * math.log(2)


def _from_ratio(number: Any) -> Fraction:
    return Fraction(operator.index(number.numerator), operator.index(number.denominator))


def _from_binary_float(number: Any) -> Any:
    """SymPy, mpmath and gmpy2 all give the parts of their floats in this way."""
    is_negative, mantissa, exponent, _ = map(int, number._mpf_)
    if not mantissa:  # zero, infinite or NaN
        return float(number)
    if abs(exponent) > MOST_BITS:
        return Decimal(str(number))
    return (-mantissa if is_negative else mantissa) * Fraction(2) ** exponent


def _rounded(entry: Any) -> float | complex:
    try:
        if isinstance(entry, str) or len(getattr(entry, "shape", ())):
            raise TypeError
        near = complex(entry)
    except (TypeError, ValueError, ArithmeticError):
        raise ValueError("which is not a number") from None
    if math.isnan(near.real):
        return math.nan
    # Rounded to 0 it would be no edge, and rounded to a whole number it would pass for exact.
    is_safe = sys.float_info.min <= abs(near) < math.inf and (near.imag or near.real % 1)
    if not is_safe and entry != near.real:
        raise ValueError("which a float cannot stand for; give it as a Fraction or a Decimal")
    return near if near.imag else near.real

"""Asymptotic formulas for the numbers of Latin squares and rectangles, as natural logs.

Each is as the paper's Section 4.1 quotes it. L(n) counts the squares of order n, and L(k, n) the
rectangles with k rows. [n]_k is the product n (n - 1) ... (n - k + 1).
"""

from math import exp, lgamma, log, log1p, pi, sqrt

from .counting import check_shape

TIMASHOV_LIMIT = sqrt(2 * pi**3) * exp(-5 / 4)  # of L_n / c_n
EMM_LIMIT = exp(5 / 6)  # the same, by Eberhard, Manners and Mrazović
LLW_AT_ONE = sqrt(2 * pi**3) * exp(-7 / 4)  # Leckey, Liebenau and Wormald's f(1)


def log_square_scale(n: int) -> float:
    """Compute the scale on which the conjectures for squares differ only by a constant.

    Parameters
    ----------
    n : int
        The order, which is the number of columns.

    Returns
    -------
    float
        The log of ``c_n = n!^(3n) e^(-n/2) / (n²)!``.

    Raises
    ------
    ValueError
        If `n` is not a positive whole number.

    Examples
    --------
    >>> from math import exp
    >>> from sislib.latin import asymptotics
    >>> round(exp(asymptotics.log_square_scale(5)))
    81534
    """
    return log_rectangle_scale(n, n) - n / 2


def log_rectangle_scale(n: int, rows: int) -> float:
    """Compute the scale by which the paper divides its counts of rectangles.

    Parameters
    ----------
    n : int
        The order, which is the number of columns.
    rows : int
        The number of rows, k.

    Returns
    -------
    float
        The log of ``c_{k,n} = n!^k [n]_k^(2n) / [n²]_{kn}``.

    Raises
    ------
    ValueError
        If `rows` is not a whole number from 1 to `n`.

    Examples
    --------
    >>> from math import exp
    >>> from sislib.latin import asymptotics
    >>> round(exp(asymptotics.log_rectangle_scale(5, 2)))
    12431
    """
    n, k = check_shape(n, rows)
    return k * lgamma(n + 1) + 2 * n * _log_falling(n, k) - _log_falling(n * n, k * n)


def log_godsil_mckay(n: int, rows: int) -> float:
    """Approximate the number of Latin rectangles by Godsil and McKay's theorem.

    Parameters
    ----------
    n : int
        The order, which is the number of columns.
    rows : int
        The number of rows, k.

    Returns
    -------
    float
        The log of ``n!^k [n]_k^n / (e^(k/2) (1 - k/n)^(n/2) n^(kn))``.

    Raises
    ------
    ValueError
        If `rows` is not a whole number from 1 to ``n - 1``.

    Notes
    -----
    The ratio of L(k, n) to this tends to 1 as n grows, if k = o(n^(6/7)).

    Examples
    --------
    >>> from math import exp
    >>> from sislib.latin import asymptotics
    >>> round(exp(asymptotics.log_godsil_mckay(5, 2)))  # exactly, 5,280
    6225
    """
    n, k = check_shape(n, rows)
    if k == n:
        raise ValueError(f"this formula needs fewer rows than n = {n}")
    rows_alone = k * lgamma(n + 1) + n * _log_falling(n, k) - k * n * log(n)
    return rows_alone - k / 2 - n / 2 * log1p(-k / n)


def log_timashov(n: int, rows: int | None = None) -> float:
    """Approximate the number of Latin squares or rectangles by Timashov's conjecture.

    Parameters
    ----------
    n : int
        The order, which is the number of columns.
    rows : int, optional
        The number of rows, k. The default is `n`, for squares.

    Returns
    -------
    float
        The log of the conjectured count.

    Raises
    ------
    ValueError
        If `rows` is not a whole number from 1 to `n`.

    Notes
    -----
    For rectangles it is ``(2πn/e)^(k/2) (1 - k/n)^(n² - nk + 1/2) [n]_k^(2n) / n^(kn)``. For
    squares it is ``(2π)^(3n/2 + 1) e^(-2n² - n/2 - 1) n^(n² + 3n/2 - 1) / 2``.

    Examples
    --------
    >>> from math import exp
    >>> from sislib.latin import asymptotics
    >>> round(exp(asymptotics.log_timashov(5)))  # exactly, 161,280
    184629
    """
    n, k = check_shape(n, rows)
    if k == n:
        powers = (1.5 * n + 1) * log(2 * pi) + (n * n + 1.5 * n - 1) * log(n)
        return powers - log(2) - 2 * n * n - n / 2 - 1
    powers = k / 2 * (log(2 * pi * n) - 1) + (n * n - n * k + 0.5) * log1p(-k / n)
    return powers + 2 * n * _log_falling(n, k) - k * n * log(n)


def log_leckey_liebenau_wormald(
    n: int, rows: int | None = None, *, as_printed: bool = False
) -> float:
    """Approximate the count by the conjecture of Leckey, Liebenau and Wormald.

    Parameters
    ----------
    n : int
        The order, which is the number of columns.
    rows : int, optional
        The number of rows, k. The default is `n`, for squares.
    as_printed : bool, default False
        Whether squares follow the paper's display for them, which lacks a factor ``e^(1/2)``.

    Returns
    -------
    float
        The log of ``f(k/n) c_{k,n} e^(-k/2)``, with c as in `log_rectangle_scale`.

    Raises
    ------
    ValueError
        If `rows` is not a whole number from 1 to `n`.

    Notes
    -----
    Only the ends of the function f are given, so rectangles take f = 1, as in the paper's Figure 2.
    Squares take ``f(1) = sqrt(2π³) / e^(7/4)``. A square is fixed by its first n - 1 rows, so the
    formula is read at k = n - 1. It then agrees with Timashov's, as the paper says that it does.

    Examples
    --------
    >>> from math import exp
    >>> from sislib.latin import asymptotics
    >>> round(exp(asymptotics.log_leckey_liebenau_wormald(5)))  # exactly, 161,280
    183954
    """
    n, k = check_shape(n, rows)
    if k < n:
        return log_rectangle_scale(n, k) - k / 2
    free_rows = n if as_printed else n - 1  # c_{k,n} is the same for both
    return log(LLW_AT_ONE) + log_rectangle_scale(n, n) - free_rows / 2


def log_eberhard_manners_mrazovic(n: int, *, as_printed: bool = False) -> float:
    """Approximate the number of Latin squares by Eberhard, Manners and Mrazović's conjecture.

    Parameters
    ----------
    n : int
        The order, which is the number of columns.
    as_printed : bool, default False
        Whether to take ``e^(1/2)`` for the constant. The paper states the conjecture with
        ``e^(5/6)``, but then prints that value for its ratio to c.

    Returns
    -------
    float
        The log of ``e^(5/6) c_n``, with c as in `log_square_scale`.

    Raises
    ------
    ValueError
        If `n` is not a positive whole number.

    Examples
    --------
    >>> from math import exp
    >>> from sislib.latin import asymptotics
    >>> round(exp(asymptotics.log_eberhard_manners_mrazovic(5)))  # exactly, 161,280
    187607
    """
    return log_square_scale(n) + (1 / 2 if as_printed else 5 / 6)


def _log_falling(n: int, k: int) -> float:
    return lgamma(n + 1) - lgamma(n - k + 1)

"""Measures of inequality among groups of any size, whose members are alike."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def lorenz(income: ArrayLike, population: ArrayLike) -> tuple[Array, Array]:
    """Cumulative shares of people and of income, poorest first, from (0, 0) to (1, 1).

    `income` is per head. A negative one takes the curve below zero.
    """
    y, n = np.asarray(income, dtype=float), np.asarray(population, dtype=float)
    if y.ndim != 1 or y.shape != n.shape:
        raise ValueError("income and population must have one value for each group")
    if not (np.isfinite([y, n]).all() and (n >= 0).all() and y @ n > 0):
        raise ValueError("values must be finite, no population negative, and total income positive")
    order = np.argsort(y, kind="stable")
    people, total = (np.concatenate([[0], np.cumsum(x[order])]) for x in (n, n * y))
    return people / people[-1], total / total[-1]


def gini(income: ArrayLike, population: ArrayLike) -> float:
    """Twice the area between the Lorenz curve and the line of equality."""
    people, share = lorenz(income, population)
    return float(1 - 2 * np.trapezoid(share, people))

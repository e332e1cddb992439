"""The equity-weighted social cost of carbon: Anthoff and Emmerling (2019), eq. 11.

Arrays are [row, unit]: a row is a year, and a unit is a region or a group. Income within a unit is
lognormal, and `variance` is that of its logarithm. `reference` is the consumption a head, in the
first year, of those in whose money the result is stated.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from niceiam.analysis.inequality import equivalent_consumption

Array = NDArray[np.float64]


def parts(
    years: ArrayLike,
    consumption: Array,
    population: Array,
    damage: Array,
    variance: Array,
    *,
    rho: float,
    eta: float,
    gamma: float,
    alpha: float,
    reference: float,
) -> Array:
    """The terms of the sum, in the unit of `damage`, discounted to the first of `years`."""
    weights = _weights(consumption, variance, gamma, alpha, reference)
    ede = world_equivalent(consumption, population, variance, gamma)
    return damage * weights * _discount(years, ede, rho, eta, gamma)[:, None]


def totals(
    years: ArrayLike,
    consumption: Array,
    population: Array,
    damage: Array,
    variance: Array,
    *,
    rho: Array,
    eta: Array,
    gamma: Array,
    alpha: Array,
    reference: float,
) -> Array:
    """The sum of `parts` for each of many preferences, given as vectors of one length."""
    sums = np.empty(len(rho))
    # Only gamma and alpha act on the units, so settings that share them share most of the work.
    alike: dict[tuple[float, float], list[int]] = {}
    for at, pair in enumerate(zip(gamma.tolist(), alpha.tolist(), strict=True)):
        alike.setdefault(pair, []).append(at)
    for (g, a), places in alike.items():
        yearly = (damage * _weights(consumption, variance, g, a, reference)).sum(axis=1)
        ede = world_equivalent(consumption, population, variance, g)
        sums[places] = _discount(years, ede, rho[places, None], eta[places, None], g) @ yearly
    return sums


def world_equivalent(consumption: Array, population: Array, variance: Array, gamma: float) -> Array:
    """The world's equally distributed equivalent consumption in each row."""
    return equivalent_consumption(consumption * np.exp(-gamma * variance / 2), population, gamma)


def _weights(
    consumption: Array, variance: Array, gamma: float, alpha: float, reference: float
) -> Array:
    """(reference / c)^gamma J^(2 alpha - gamma - 1), where J = exp(-gamma variance / 2)."""
    within = (2 * alpha - gamma - 1) * variance / 2
    return np.exp(gamma * (np.log(reference / consumption) - within))


def _discount(
    years: ArrayLike, ede: Array, rho: float | Array, eta: float | Array, gamma: float
) -> Array:
    """(1 + rho)^-t (ede_t / ede_0)^(gamma - eta)."""
    t = np.asarray(years)
    return np.exp((gamma - eta) * np.log(ede / ede[0]) - (t - t[0]) * np.log1p(rho))

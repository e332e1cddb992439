"""DICE-2016R as a loop over plain floats, which for one region is quicker than NumPy."""

from math import log2

import numpy as np

PERIODS = 100
CAPITAL_SHARE, DEPRECIATION, RHO, ETA, THETA = 0.3, 0.1, 0.015, 1.45, 2.6
FIRST_ABATEMENT = 0.03
LONG_RUN_SAVINGS = CAPITAL_SHARE * (DEPRECIATION + 0.004) / (DEPRECIATION + 0.004 * ETA + RHO)


def _exogenous():
    """For each period, all that depends neither on policy nor on the climate."""
    t = np.arange(PERIODS)
    L = 11.5 * (7.403 / 11.5) ** (0.866**t)
    A = 5.115 / np.cumprod([1, *(1 - 0.076 * np.exp(-0.025 * t[:-1]))])
    sigma = 35.85 / (105.5 * 0.97) * np.exp(np.cumsum([0, *(-0.076 * 0.999 ** (5 * t[:-1]))]))
    columns = (
        L,
        A * L ** (1 - CAPITAL_SHARE),
        sigma,
        550 * 0.975**t * sigma / (1000 * THETA),
        2.6 * 0.885**t,
        0.5 + 0.5 * np.minimum((t + 1) / 17, 1),  # other forcing, of the next period
        5000 * 0.0302455265681763 * L * (1 + RHO) ** (-5.0 * t),
    )
    return np.column_stack(columns).tolist()


EXOGENOUS = _exogenous()


def welfare(abatement, savings, sensitivity):
    """The objective of the original listing, under lists of abatement and savings rates."""
    K, air, upper, deep, T, ocean = 223.0, 851.0, 460.0, 1740.0, 0.85, 0.0068
    kept, feedback = (1 - DEPRECIATION) ** 5, 3.6813 / sensitivity
    b12, b21, b23, b32 = 0.12, 0.12 * 588 / 360, 0.007, 0.007 * 360 / 1720
    total = -10993.704
    for mu, s, period in zip(abatement, savings, EXOGENOUS, strict=True):
        L, labour, sigma, cost, land, other_forcing, weight = period
        Q = labour * K**CAPITAL_SHARE
        Y = Q * (1 - 0.00236 * T * T - cost * mu**THETA)
        total += weight * ((((1 - s) * Y / L) ** (1 - ETA) - 1) / (1 - ETA) - 1)
        K = kept * K + 5 * s * Y
        air, upper, deep = (
            (1 - b12) * air + b21 * upper + (sigma * Q * (1 - mu) + land) * 5 / 3.666,
            b12 * air + (1 - b21 - b23) * upper + b32 * deep,
            b23 * upper + (1 - b32) * deep,
        )
        F = 3.6813 * log2(air / 588) + other_forcing
        T, ocean = (
            T + 0.1005 * (F - feedback * T - 0.088 * (T - ocean)),
            ocean + 0.025 * (T - ocean),
        )
    return total

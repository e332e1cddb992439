"""NICE as a plain loop over periods, sharing no equation with the product: the tests' oracle."""

from types import SimpleNamespace

import numpy as np

from niceiam.inputs.nice2015 import calibrate

PAPER = {
    "capital_share": 0.3,
    "backstop_price": 1260,
    "backstop_decline": 0.05,
    "backstop_floor": 0.1,
    "long_run_growth": 1 / 300,
    "growth_decay": 0.1,
    "convergence_rate": 0.1,
    "long_run_intensity_growth": -0.0025,
    "intensity_growth_decay": 0.1,
    "land_emissions_decline": 0.2,
    "other_forcing_start": -0.06,
    "other_forcing_end": 0.3,
}
GAMMA, THETA = 0.3, 2.8
SAVINGS = GAMMA / 1.015**10
PHI = np.array([[0.88, 0.12, 0], [0.04704, 0.94796, 0.005], [0, 0.00075, 0.99925]])


def simulate(
    prices,
    *,
    xi=1.0,
    omega=1.0,
    rho=0.015,
    eta=2.0,
    groups=5,
    sensitivity=3.2,
    damages="with_slr",
    flat_tax=0.0,
    aid=0.0,
    donors=("USA", "Europe", "Japan", "OHI"),
    end_year=2595,
    full_abatement_from=2255,
    calibration=None,
):
    """Run the model under `prices`: USD/tC for 2005, 2015, ..., or a mapping from year to price.

    A period without a price abates fully, as does each one from `full_abatement_from` (None for
    never). The price of 2005 is zero unless given. Welfare is NaN if anyone consumes nothing.
    """
    years = list(range(2005, end_year + 1, 10))
    cal = calibration or calibrate(None, years, PAPER)
    by_year = {2005: 0} | dict(
        prices if hasattr(prices, "keys") else zip(years, prices, strict=False)
    )
    L, A, sigma, b = cal.population, cal.productivity, cal.intensity, cal.backstop
    q = cal.income_shares if groups > 1 else np.ones((len(cal.regions), 1))
    assert q.shape[1] == groups
    donor = np.isin(cal.regions, donors)
    linear, quadratic = cal.damages[damages]

    K = cal.start_capital
    M, T, ocean = np.array([829, 1618.6835, 10010.4925]), 0.83, 0.04796
    temperature, emissions, abatement, consumption = [], [], [], []
    for t, year in enumerate(years):
        forced = full_abatement_from is not None and year >= full_abatement_from
        price = np.inf if forced else by_year.get(year, np.inf)
        mu = np.minimum(1, (price / b[t]) ** (1 / (THETA - 1)))
        cost = b[t] / 1000 * sigma[t] / THETA * mu**THETA
        Q = A[t] * L[t] ** (1 - GAMMA) * K**GAMMA
        E = ((1 - mu) * sigma[t] * Q).sum()

        if t >= 1:
            air = M[0]
            M = M @ PHI + [10 * (E + cal.land_emissions[t]), 0, 0]
            mean_air = air if year == end_year else (air + M[0]) / 2
        if t == 1:
            T = 0.98
        if t >= 2:
            F = 3.8 * np.log2((mean_air + 1e-6) / 596.4) + cal.other_forcing[t]
            T, ocean = (
                T + 0.208 * (F - 3.8 / sensitivity * T - 0.31 * (T - ocean)),
                ocean + 0.05 * (T - ocean),
            )

        D = linear * T + quadratic * T**2
        Y = Q * (1 - cost) / (1 + D)
        K = 10 * SAVINGS * Y
        mean, gross = (1 - SAVINGS) * Y / L[t], (1 - SAVINGS) * Q / L[t]
        c = groups * (
            gross[:, None] * q
            - (mean * D)[:, None] * _incidence(q, xi)
            - (gross * cost)[:, None] * _incidence(q, omega)
        )
        c = (1 - flat_tax) * c + flat_tax * mean[:, None]
        if aid:
            c[donor] *= 1 - aid
            c[~donor] += aid * (mean * L[t])[donor].sum() / L[t][~donor].sum()
        temperature.append(T)
        emissions.append(E)
        abatement.append(mu)
        consumption.append(c)

    return SimpleNamespace(
        years=years,
        regions=cal.regions,
        welfare=_welfare(np.array(consumption), L, rho, eta),
        temperature=np.array(temperature),  # [year], °C
        emissions=np.array(emissions),  # [year], industrial, GtC/yr
        abatement=np.array(abatement),  # [year, region]
        consumption=np.array(consumption),  # [year, region, group], thousand USD a head
    )


def _incidence(q, elasticity):
    return q**elasticity / (q**elasticity).sum(axis=1, keepdims=True)


def _welfare(c, L, rho, eta):
    if (c <= 0).any():
        return np.nan
    utility = np.log(c) if eta == 1 else c ** (1 - eta) / (1 - eta)
    return sum((1 + rho) ** (-10 * t) * L[t] @ utility[t].mean(axis=1) for t in range(1, len(c)))

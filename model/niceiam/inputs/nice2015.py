"""The calibration of NICE in Dennig et al. (2015): from tables to exogenous paths."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from niceiam.inputs.nice2015_tables import FIRST_YEAR, STEP, Tables, load_tables

Array = NDArray[np.float64]

LAST_SLOW_BACKSTOP_PERIOD = 24  # 2245; the backstop price halves in each decade after it
OTHER_FORCING_PERIODS = 10  # other forcing reaches its end value in 2105


@dataclass(frozen=True)
class Calibration:
    """Everything in the model that policy does not change. Money is in USD of 2005."""

    regions: tuple[str, ...]
    population: Array  # [year, region], billion
    productivity: Array  # [year, region], A
    intensity: Array  # [year, region], σ, GtC per trillion USD
    backstop: Array  # [year, region], USD/tC
    start_capital: Array  # [region], trillion USD
    land_emissions: Array  # [year], GtC/yr
    other_forcing: Array  # [year], W/m²
    income_shares: Array  # [region, group], poorest first
    damages: Mapping[str, Array]  # [(linear, quadratic), region], per °C and per °C²


def calibrate(
    folder: Path | None, years: Sequence[int], parameters: Mapping[str, float]
) -> Calibration:
    """The paths over `years`, from the tables in `folder` and the built-in ones that it lacks."""
    if list(years) != list(range(FIRST_YEAR, FIRST_YEAR + STEP * len(years), STEP)):
        raise ValueError(f"the years must run from {FIRST_YEAR} in steps of {STEP}")
    tables = load_tables(folder)
    start, p = tables.start, parameters
    t = np.arange(len(years))
    forcing_rise = np.minimum(t / OTHER_FORCING_PERIODS, 1) * (
        p["other_forcing_end"] - p["other_forcing_start"]
    )
    population = _population(tables, years)
    return Calibration(
        regions=tables.regions,
        population=population,
        productivity=_productivity(start, population[0], t[1:, None], p),
        intensity=_intensity(start, t[1:, None], p),
        backstop=_backstop(start, t[:, None], p),
        start_capital=start["capital_trillion_usd"],
        land_emissions=start["land_emissions_gtc"].sum() * (1 - p["land_emissions_decline"]) ** t,
        other_forcing=p["other_forcing_start"] + forcing_rise,
        income_shares=tables.income_shares,
        damages=tables.damages,
    )


def _compound(first: Array, growth: Array) -> Array:
    """x[0] = first and x[t] = x[t-1] · exp(10 g[t]), given the yearly rates g[1], g[2], ..."""
    return np.vstack([first, first * np.exp(STEP * np.cumsum(growth, axis=0))])


def _population(tables: Tables, years: Sequence[int]) -> Array:
    growth = [np.interp(years[:-1], tables.growth_years, g) for g in tables.population_growth]
    return _compound(tables.start["population_million"] / 1000, np.transpose(growth))


def _productivity(
    start: Mapping[str, Array], L0: Array, t: NDArray[np.int_], p: Mapping[str, float]
) -> Array:
    """The frontier's growth decays to the long-run rate; the others also close their gap to it."""
    gamma, g_long, rate = p["capital_share"], p["long_run_growth"], p["convergence_rate"]
    Y0, K0 = start["output_trillion_usd"], start["capital_trillion_usd"]
    g0 = start["productivity_growth_per_year"]
    y0 = Y0 / L0
    A0 = Y0 / (L0 ** (1 - gamma) * K0**gamma)

    frontier_growth = g_long + (g0[0] - g_long) * np.exp(-p["growth_decay"] * (t - 1))
    gap = np.log(y0[0] / y0) + np.log(start["convergence_ratio"]) + STEP * (g0[0] - g0)
    catching_up = rate / STEP * gap * (1 - rate) ** np.maximum(t - 2, 0)
    g = np.where(t == 1, g0, frontier_growth + catching_up)
    return _compound(A0, (1 - gamma) * g)


def _intensity(start: Mapping[str, Array], t: NDArray[np.int_], p: Mapping[str, float]) -> Array:
    """Emissions per unit of output, whose growth decays to the long-run rate."""
    g0, g_long = start["intensity_growth_per_year"], p["long_run_intensity_growth"]
    g = g_long + (g0 - g_long) * (1 - p["intensity_growth_decay"]) ** (t - 1)
    sigma = _compound(start["industrial_emissions_gtc"] / start["output_trillion_usd"], g)
    sigma[1:] *= start["intensity_2015_factor"]
    return sigma


def _backstop(start: Mapping[str, Array], t: NDArray[np.int_], p: Mapping[str, float]) -> Array:
    """The carbon price at which a region abates fully."""
    floor, slow = p["backstop_floor"], np.minimum(t, LAST_SLOW_BACKSTOP_PERIOD)
    decline = (floor + (1 - floor) * (1 - p["backstop_decline"]) ** slow) * 0.5 ** (t - slow)
    return p["backstop_price"] * start["backstop_price_ratio"] * decline

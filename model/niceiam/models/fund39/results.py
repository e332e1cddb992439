"""A run of FUND under the names and units that all models share."""

import numpy as np

from niceiam.inputs.fund39 import Array
from niceiam.models.fund39.climate import PPM_PER_MTC
from niceiam.models.fund39.simulation import Paths
from niceiam.units import CO2_PER_CARBON

GTCO2_PER_MTC = CO2_PER_CARBON / 1000
_PRICES = ("carbon_price_usd_per_tc", "carbon_price_usd_per_tco2")


def columns(paths: Paths) -> tuple[dict[str, Array], dict[str, Array]]:
    """The world's columns by [year], and the regions' by [year, region]. Money is in 1995 USD."""
    emissions = paths.industrial_emissions * GTCO2_PER_MTC
    totals = {
        "population_million": paths.population.copy(),
        "gross_output_tusd": paths.income / 1000,
        "damage_tusd": paths.loss / 1000,
    }
    sectors = {f"damage_{name}_tusd": loss / 1000 for name, loss in paths.sectors.items()}
    consumption = paths.consumption / 1000
    regions = {
        **{name: np.zeros_like(emissions) for name in _PRICES},
        "industrial_emissions_gtco2": emissions,
        **totals,
        "consumption_kusd": consumption,
        **sectors,
    }
    world = {
        **{name: np.zeros(len(paths.years)) for name in _PRICES},
        "industrial_emissions_gtco2": emissions.sum(axis=1),
        "land_emissions_gtco2": paths.land_emissions * GTCO2_PER_MTC,
        "atmospheric_carbon_gtc": paths.co2 / PPM_PER_MTC / 1000,
        "forcing_w_per_m2": paths.forcing.copy(),
        "temperature_c": paths.temperature.copy(),
        "sea_level_m": paths.sea.copy(),
        **{name: values.sum(axis=1) for name, values in totals.items()},
        "consumption_kusd": np.average(consumption, weights=paths.population, axis=1),
        **{name: values.sum(axis=1) for name, values in sectors.items()},
    }
    return world, regions


def warnings(paths: Paths) -> list[str]:
    """Say where the cap on market losses binds, if it does."""
    return [
        f"Market losses exceed income, first in {paths.regions[r]} in {paths.years[t]}. "
        "FUND caps them at income, and the market sectors are scaled down to that sum."
        for t, r in np.argwhere(paths.capped)[:1]
    ]

"""The world, regional and group tables of a solved model."""

from typing import Any

import numpy as np
import pandas as pd

from niceiam.models.common import Shape
from niceiam.solvers.problem import Trajectory
from niceiam.units import CO2_PER_CARBON


def tables(shape: Shape, path: Trajectory) -> dict[str, pd.DataFrame]:
    """The tables of a Result, by name."""
    axes = {"year": shape.years, "region": shape.regions, "group": range(1, shape.groups + 1)}
    regions = _regions(path)
    columns = {"world": _world(path, regions), "regions": regions, "groups": _groups(path)}
    return {
        name: _long(dict(list(axes.items())[:depth]), table)
        for depth, (name, table) in enumerate(columns.items(), start=1)
    }


def _long(axes: dict[str, Any], columns: dict[str, Any]) -> pd.DataFrame:
    keys = np.meshgrid(*axes.values(), indexing="ij")
    named = dict(zip(axes, keys, strict=True)) | columns
    return pd.DataFrame(
        {name: np.broadcast_to(a, keys[0].shape).ravel() for name, a in named.items()}
    )


def _world(path: Trajectory, regions: dict[str, Any]) -> dict[str, Any]:
    def total(column: str) -> Any:
        return regions[column].sum(axis=1)

    price = path["carbon_price"]
    money = ("gross_output_tusd", "damage_tusd", "abatement_cost_tusd", "net_output_tusd")
    people = regions["population_million"]
    return {
        "carbon_price_usd_per_tc": price,
        "carbon_price_usd_per_tco2": price / CO2_PER_CARBON,
        "backstop_price_usd_per_tc": regions["backstop_price_usd_per_tc"].max(axis=1),
        "industrial_emissions_gtco2": total("industrial_emissions_gtco2"),
        "industrial_emissions_gtc": total("industrial_emissions_gtco2") / CO2_PER_CARBON,
        "land_emissions_gtco2": path["land_emissions"] * CO2_PER_CARBON,
        "atmospheric_carbon_gtc": path["carbon"][:, 0],
        "forcing_w_per_m2": path["forcing"],
        "temperature_c": path["temperature"],
        "ocean_temperature_c": path["ocean_temperature"],
        "population_million": total("population_million"),
        **{column: total(column) for column in money},
        "consumption_kusd": np.average(regions["consumption_kusd"], axis=1, weights=people),
    }


def _regions(path: Trajectory) -> dict[str, Any]:
    backstop = path["backstop_price"]
    price = path["regional_price"] if "regional_price" in path else path["carbon_price"][:, None]
    return {
        "carbon_price_usd_per_tc": np.minimum(price, backstop),
        "backstop_price_usd_per_tc": backstop,
        "abatement_rate": path["abatement_rate"],
        "industrial_emissions_gtco2": path["industrial_emissions"] * CO2_PER_CARBON,
        "population_million": 1000 * path["population"],
        "capital_tusd": path["capital"],
        "gross_output_tusd": path["gross_output"],
        "damage_tusd": path["damage"],
        "abatement_cost_tusd": path["abatement_cost_share"] * path["gross_output"],
        "net_output_tusd": path["net_output"],
        "consumption_kusd": path["consumption"].mean(axis=2),
    }


def _groups(path: Trajectory) -> dict[str, Any]:
    consumption = path["consumption"]
    before = path["mean_before_costs"][..., None] * path["income_weight"]
    damage = path["mean_damage"][..., None] * path["damage_weight"]
    cost = path["mean_abatement_cost"][..., None] * path["cost_weight"]
    return {
        "population_million": 1000 * path["population"][..., None] / consumption.shape[2],
        "consumption_before_costs_kusd": before,
        "damage_kusd": damage,
        "abatement_cost_kusd": cost,
        "transfer_kusd": consumption - (before - damage - cost),
        "consumption_kusd": consumption,
    }

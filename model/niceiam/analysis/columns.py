"""A run's values in the units of the result columns, with an axis for year, region and group."""

from typing import Any

import numpy as np

from niceiam.analysis import inequality, social_cost
from niceiam.models import module_of
from niceiam.models.common import aversion_between_people
from niceiam.runner import Run
from niceiam.scenario import Scenario
from niceiam.units import CO2_PER_CARBON

FIRST_FREE = 1  # the period in which the price is first free in every model's standard run
Columns = dict[str, Any]
_OPTIONAL = {
    "ocean_temperature_c": "ocean_temperature",
    "sea_level_m": "sea_level",
    "scarcity_rent_usd_per_tc": "scarcity_rent",
}


def of_run(run: Run, split: bool) -> list[Columns]:
    """The columns of the world, the regions and the groups; with `split`, the SCC's parts too."""
    if run.draws:
        by_table = zip(*(of_run(draw, split) for draw in run.draws), strict=True)
        return [
            {name: np.mean([t[name] for t in each], axis=0) for name in each[0]}
            for each in by_table
        ]
    cost, regions, groups = social_cost.of_run(run, split), _regions(run), _groups(run)
    world = _world(run, regions, cost.total)
    if cost.split:
        world["scc_from_limits_usd_per_tco2"] = cost.split.limits
        regions["scc_part_usd_per_tco2"] = cost.split.groups.sum(axis=2)
        groups["scc_part_usd_per_tco2"] = cost.split.groups
    return [world, regions, groups]


def with_inequality(
    scenario: Scenario, world: Columns, regions: Columns, groups: Columns
) -> list[Columns]:
    """The same tables, with measures of inequality among the groups of each region and of all."""
    c, gamma = groups["consumption_kusd"], aversion_between_people(scenario)
    people = np.broadcast_to(groups["population_million"], c.shape)
    everyone = inequality.indicators(c.reshape(len(c), -1), people.reshape(len(c), -1), gamma)
    return [world | everyone, regions | inequality.indicators(c, people, gamma), groups]


def _world(run: Run, by_region: Columns, scc: Any) -> Columns:
    path = run.path
    co2 = module_of(run.shape.model).CO2_PER_UNIT

    def total(column: str) -> Any:
        return by_region[column].sum(axis=1)

    money = ("gross_output_tusd", "damage_tusd", "abatement_cost_tusd", "net_output_tusd")
    people, industrial = by_region["population_million"], total("industrial_emissions_gtco2")
    return {
        "carbon_price_usd_per_tc": path["carbon_price"] * (CO2_PER_CARBON / co2),
        "carbon_price_usd_per_tco2": path["carbon_price"] / co2,
        "scc_usd_per_tco2": scc,
        "backstop_price_usd_per_tc": by_region["backstop_price_usd_per_tc"].max(axis=1),
        "industrial_emissions_gtco2": industrial,
        "industrial_emissions_gtc": industrial / CO2_PER_CARBON,
        "land_emissions_gtco2": path["net_land_emissions"] * co2,
        "atmospheric_carbon_gtc": path["carbon"][:, 0],
        "forcing_w_per_m2": path["forcing"],
        "temperature_c": path["temperature"],
        **{column: path[name] for column, name in _OPTIONAL.items() if name in path},
        "population_million": total("population_million"),
        **{column: total(column) for column in money},
        "consumption_kusd": (by_region["consumption_kusd"] * people).sum(axis=1)
        / people.sum(axis=1),
    }


def _regions(run: Run) -> Columns:
    path, co2 = run.path, module_of(run.shape.model).CO2_PER_UNIT
    backstop = path["backstop_price"]
    if "regional_price" in path:
        price = path["regional_price"]
    else:
        rent = path["scarcity_rent"] if "scarcity_rent" in path else 0  # noqa: SIM401
        price = np.minimum((path["carbon_price"] + rent)[:, None], backstop)
    return {
        "carbon_price_usd_per_tc": price * (CO2_PER_CARBON / co2),
        "backstop_price_usd_per_tc": backstop * (CO2_PER_CARBON / co2),
        "abatement_rate": path["abatement_rate"],
        "savings_rate": path["savings_rate"],
        "industrial_emissions_gtco2": path["industrial_emissions"] * co2,
        "population_million": 1000 * path["population"],
        "capital_tusd": path["capital"],
        "gross_output_tusd": path["gross_output"],
        "damage_tusd": path["damage"],
        "abatement_cost_tusd": path["abatement_cost_share"] * path["gross_output"],
        "net_output_tusd": path["net_output"],
        "consumption_kusd": path["consumption"].mean(axis=2),
    }


def _groups(run: Run) -> Columns:
    path = run.path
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

"""What the models share in turning a scenario into equations and numbers."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyomo.environ as pyo
from numpy.typing import NDArray

from niceiam.equations import distribution, policy, transfers
from niceiam.equations.declare import Model, Values, add_parameters
from niceiam.errors import InputError
from niceiam.scenario import Scenario
from niceiam.scenario.specs import SPECS
from niceiam.units import CO2_PER_CARBON


@dataclass(frozen=True)
class Shape:
    """All that decides which equations a model has. Scenarios of one shape differ in numbers."""

    model: str
    years: range
    regions: tuple[str, ...]
    groups: int
    policy: str
    full_abatement_year: float
    temperature_limit: bool
    logarithmic: bool
    flat_tax: bool
    donors: tuple[str, ...]  # none without aid

    @property
    def planned(self) -> bool:
        """Whether the planner chooses the carbon price."""
        return self.policy not in ("none", "given")


@dataclass(frozen=True)
class Inputs:
    shape: Shape
    values: Values
    warnings: tuple[str, ...] = ()


def years_of(scenario: Scenario) -> range:
    grid = SPECS[scenario.model].years
    return range(grid.start, scenario.end_year + 1, grid.step)


def shape_of(scenario: Scenario, regions: tuple[str, ...]) -> Shape:
    aid = scenario.redistribution.aid
    donors = aid.donors if aid.rate else ()
    if donors and not set(donors) < set(regions):
        raise InputError(
            f"{scenario.name}: redistribution.aid.donors are {', '.join(donors)}, but the regions "
            f"are {', '.join(regions)}. Name some of these regions as donors, and not all."
        )
    return Shape(
        model=scenario.model,
        years=years_of(scenario),
        regions=regions,
        groups=scenario.distribution.groups,
        policy=scenario.policy.kind,
        full_abatement_year=scenario.parameters.get("full_abatement_year", np.inf),
        temperature_limit=scenario.policy.max_temperature is not None,
        logarithmic=scenario.welfare.inequality_aversion == 1,
        flat_tax=scenario.redistribution.flat_tax > 0,
        donors=donors,
    )


def settings(scenario: Scenario, income_shares: NDArray[np.float64]) -> dict[str, Any]:
    """The numbers that have a scenario key of their own."""
    regions, groups = income_shares.shape
    if scenario.distribution.groups not in (1, groups):
        raise InputError(
            f"{scenario.name}: distribution.groups is {scenario.distribution.groups}, but the "
            f"table of income shares has {groups} groups. Set it to {groups} or to 1."
        )
    return {
        "time_preference": scenario.welfare.time_preference,
        "inequality_aversion": scenario.welfare.inequality_aversion,
        "income_share": income_shares if scenario.distribution.groups > 1 else np.ones(regions),
        "damage_elasticity": scenario.distribution.damage_elasticity,
        "abatement_cost_elasticity": scenario.distribution.abatement_cost_elasticity,
        "flat_tax": scenario.redistribution.flat_tax,
        "aid_rate": scenario.redistribution.aid.rate,
        "climate_sensitivity": scenario.climate.sensitivity,
        "max_temperature": scenario.policy.max_temperature,
    }


def world_price(
    scenario: Scenario, backstop: NDArray[np.float64], per_tco2: float
) -> dict[str, Any]:
    """Backstops and given prices in the model's unit, of which `per_tco2` make 1 USD/tCO2."""
    years, highest = years_of(scenario), backstop.max(axis=1)
    prices = np.zeros(len(years))
    if scenario.policy.prices:
        knots, given = zip(*sorted(scenario.policy.prices.items()), strict=True)
        factor = per_tco2 if scenario.policy.unit == "usd_per_tco2" else per_tco2 / CO2_PER_CARBON
        prices = factor * np.interp(years, knots, given, left=0)
    return {
        "backstop_price": backstop,
        "highest_backstop": highest,
        "relative_backstop": backstop[0] / highest[0],
        "carbon_price": prices,
    }


def empty_model(shape: Shape) -> pyo.ConcreteModel:
    m = pyo.ConcreteModel(name=shape.model)
    m.step = shape.years.step
    m.years = pyo.Set(initialize=shape.years)
    m.regions = pyo.Set(initialize=shape.regions)
    m.groups = pyo.Set(initialize=range(1, shape.groups + 1), doc="1 is the poorest")
    return m


def add_policy(m: Model, shape: Shape, values: Values) -> None:
    if shape.policy == "regional":
        policy.add_regional_prices(m, shape.full_abatement_year)
    else:
        policy.add_world_price(m, values)
        if shape.planned:
            policy.add_chosen_price(m, shape.full_abatement_year)
        else:
            policy.add_given_price(m, values)
    if shape.temperature_limit:
        policy.add_temperature_limit(m, values)


def add_groups(m: Model, shape: Shape, values: Values) -> None:
    """Each group's consumption. Only a planner is held to the floor; a simulation has none."""
    distribution.add_incidence(m, values)
    rules = []
    if shape.flat_tax:
        rules.append(transfers.flat_tax(m, values))
    if shape.donors:
        rules.append(transfers.aid(m, values, shape.donors))
    if shape.planned:
        add_parameters(m, values, consumption_floor=(distribution.UNIT,))
    distribution.add_group_consumption(m, rules, m.consumption_floor if shape.planned else None)

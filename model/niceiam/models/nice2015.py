"""NICE as in Dennig et al. (2015): twelve regions, each with income groups."""

import numpy as np
import pyomo.environ as pyo

from niceiam.equations import abatement, climate, damages, economy, welfare
from niceiam.equations.declare import Values, assemble
from niceiam.inputs.nice2015 import calibrate
from niceiam.models import common
from niceiam.models.common import Inputs, Shape
from niceiam.scenario import Scenario
from niceiam.units import CO2_PER_CARBON

PRICE_YEAR = 2005
# The stocks and temperatures of 2005 and 2015 are observed, as in RICE-2010.
OBSERVED_CLIMATE = {
    "start_carbon": [[787, 1600, 10010], [829, 1618.6835, 10010.4925]],
    "start_temperature": [0.83, 0.98],
    "start_ocean_temperature": 0.0068,
}
SAVERS_TIME_PREFERENCE = 0.015  # eq. 11; it stays when the planner's rate changes


def prepare(scenario: Scenario) -> Inputs:
    """The shape of the model, and the numbers that fill it."""
    years, p = common.years_of(scenario), scenario.parameters
    data = calibrate(scenario.data, years, p)
    savings = p["savings_rate"] or p["capital_share"] / (1 + SAVERS_TIME_PREFERENCE) ** years.step
    linear, quadratic = p["damage_scale"] * data.damages[scenario.damages.function]
    values = {
        **p,
        **OBSERVED_CLIMATE,
        **common.settings(scenario, data.income_shares),
        **common.world_price(scenario, data.backstop, per_tco2=CO2_PER_CARBON),
        "population": data.population,
        "productivity": data.productivity,
        "start_capital": data.start_capital,
        "depreciation": 1,
        "savings_rate": np.full_like(data.population, savings),
        "intensity": data.intensity,
        "land_emissions": data.land_emissions,
        "other_forcing": data.other_forcing,
        "damage_linear": linear,
        "damage_quadratic": quadratic,
    }
    warnings = []
    if values["carbon_price"][0] > 0:
        values["carbon_price"][0] = 0
        warnings.append(
            f"NICE has no carbon price in {years[0]}; the given prices apply from {years[1]}."
        )
    return Inputs(common.shape_of(scenario, data.regions), values, tuple(warnings))


def build(shape: Shape, values: Values) -> pyo.ConcreteModel:
    """Assemble the model from its parts."""
    with assemble(common.empty_model(shape)) as m:
        economy.add_production(m, values)
        economy.add_given_savings(m, values)
        economy.add_capital(m, values)
        economy.add_net_output(m)
        economy.add_mean_consumption(m)
        abatement.add_abatement_cost(m, values)
        abatement.add_emissions(m, values)
        climate.add_carbon_cycle(m, values, given_periods=2)
        climate.add_forcing(m, values, climate.mid_period_carbon)
        climate.add_temperature(m, values)
        damages.add_damages(m, values)
        common.add_policy(m, shape, values)
        common.add_groups(m, shape, values)
        welfare.add_welfare(m, values, shape.logarithmic)
    return m

"""The numbers that NICE takes over from RICE-2010."""

from typing import Any

from niceiam.models import common
from niceiam.scenario import Scenario
from niceiam.units import CO2_PER_CARBON

# The stocks and temperatures of 2005 and 2015 are observed.
OBSERVED_CLIMATE = {
    "start_carbon": [[787, 1600, 10010], [829, 1618.6835, 10010.4925]],
    "start_temperature": [0.83, 0.98],
    "start_ocean_temperature": 0.0068,
}


def shared_values(scenario: Scenario, data: Any) -> dict[str, Any]:
    """From a scenario, and either model's calibration."""
    highest = data.backstop.max(axis=1)
    return {
        **scenario.parameters,
        **OBSERVED_CLIMATE,
        **common.settings(scenario),
        **common.regional_groups(scenario, data.regions, data.income_shares),
        "carbon_price": common.given_prices(scenario, CO2_PER_CARBON),
        "backstop_price": data.backstop,
        "highest_backstop": highest,
        "relative_backstop": data.backstop[0] / highest[0],
        "population": data.population,
        "productivity": data.productivity,
        "start_capital": data.start_capital,
        "intensity": data.intensity,
        "land_emissions": data.land_emissions,
        "other_forcing": data.other_forcing,
    }

"""The short account of a run that `solve` prints."""

import math
import sys

from rich import box
from rich.console import Console
from rich.table import Table

from niceiam.cli.console import say, warn
from niceiam.output.result import Result

_YEARS_AFTER_START = (0, 10, 20, 30, 50, 100, 150, 200)
# Short headings, so that the table fits a narrow terminal; and the decimals shown.
_SHOWN = {
    "carbon_price_usd_per_tc": ("Carbon price\n{usd}/tC", 1),
    "carbon_price_usd_per_tco2": ("Carbon price\n{usd}/tCO2", 1),
    "scc_usd_per_tco2": ("Social cost\n{usd}/tCO2", 1),
    "industrial_emissions_gtco2": ("Industrial\nemissions\nGtCO2/year", 1),
    "temperature_c": ("Warming\n°C", 2),
}


def print_overview(result: Result) -> None:
    say(f"\n{result.scenario.name} ({result.scenario.model}): {result.status}")
    Console(file=sys.stdout, markup=False, highlight=False).print(_table(result))
    world = result.world.set_index("year")["temperature_c"]
    welfare = "undefined" if result.welfare is None else f"{result.welfare:.10g}"
    say(f"Warming is highest in {world.idxmax()}, at {world.max():.2f} °C. Welfare is {welfare}.")
    if "scc_price_year" in result.details:
        cost, year = result.details["scc_usd_per_tco2"], result.details["scc_price_year"]
        say(
            f"The equity-weighted social cost is {_cell(cost, 2) or 'undefined'} ({year} US$/tCO2)."
        )
    if "scc_unit" in result.details:
        say(f"Unit of the social cost: {result.details['scc_unit']}.")
    for note in result.summary["notes"]:
        say(f"Note: {note}")
    for warning in result.warnings:
        warn(warning)


def _table(result: Result) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    table.add_column("Year", overflow="fold")
    for heading, _ in _SHOWN.values():
        heading = heading.format(usd=f"{result.price_year} US$")
        table.add_column(heading, justify="right", overflow="fold")
    # FUND starts in 1951, long before the years of interest.
    start = max(result.world["year"].min(), min(result.details.get("scc_year", 0), 2015) - 10)
    elapsed = result.world["year"] - start
    last = min(elapsed.max(), _YEARS_AFTER_START[-1])
    first_free = result.world["year"] == result.details.get("scc_year")
    for row in result.world[elapsed.isin([*_YEARS_AFTER_START, last]) | first_free].to_dict(
        "records"
    ):
        numbers = (_cell(row.get(name, math.nan), places) for name, (_, places) in _SHOWN.items())
        table.add_row(str(row["year"]), *numbers)
    return table


def _cell(value: float, decimals: int) -> str:
    return "" if math.isnan(value) else f"{value:z,.{decimals}f}"

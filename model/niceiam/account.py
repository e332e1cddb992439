"""The full account of a scenario of any model, as arrays: what a Result and a sweep are made of."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pyomo.core as pyo

from niceiam import findings
from niceiam.analysis import columns, inequality, marginal, social_cost
from niceiam.analysis.columns import FIRST_FREE, Columns
from niceiam.models.common import aversion_between_people
from niceiam.runner import Runner
from niceiam.scenario import Scenario

FUND_WELFARE_FROM = 2015


@dataclass
class Account:
    scenario: Scenario
    years: range
    regions: tuple[str, ...]
    tables: list[Columns]  # of the world, the regions and the groups
    welfare: float | None
    solver: str | None = None  # None for a simulation
    details: dict[str, Any] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    weighted: marginal.Weighted | None = None

    @property
    def status(self) -> str:
        return "optimal" if self.solver else "simulated"


def account_of(
    scenario: Scenario, runner: Runner, model: pyo.ConcreteModel | None = None, split: bool = True
) -> Account:
    """Without `split`, the parts of the social cost are left out, which is quicker."""
    if scenario.model == "fund39":
        return _weighted(_of_fund(scenario), marginal.response_of_fund(scenario))
    run = runner.run(scenario, model)
    account = Account(
        scenario=scenario,
        years=run.shape.years,
        regions=run.shape.regions,
        tables=columns.of_run(run, split),
        welfare=run.welfare,
        solver=run.solver,
        details=dict(run.details),
        warnings=list(run.warnings),
        notes=[*run.notes, *social_cost.notes(scenario)],
    )
    if scenario.scc.method == "equity_weighted":
        return _weighted(account, marginal.response_of(run))
    account.details |= {
        "scc_year": account.years[FIRST_FREE],
        "scc_usd_per_tco2": float(account.tables[0]["scc_usd_per_tco2"][FIRST_FREE]),
        "scc_unit": social_cost.unit_in_words(scenario),
    }
    return account


def _of_fund(scenario: Scenario) -> Account:
    """FUND is simulated directly, and has one group a region."""
    from niceiam.models import fund39

    paths = fund39.simulate(scenario)
    world, regions = map(dict, fund39.columns(paths))
    groups = {name: regions[name][..., None] for name in ("population_million", "consumption_kusd")}
    account = Account(scenario, paths.years, paths.regions, [world, regions, groups], welfare=None)
    account.warnings += fund39.warnings(paths)
    if warning := findings.collapse(account, groups["consumption_kusd"]):
        account.warnings.append(warning)
        return account
    start = paths.years.index(FUND_WELFARE_FROM)
    c, people = regions["consumption_kusd"][start:], paths.population[start:] / 1000
    rho, eta = scenario.welfare.time_preference, scenario.welfare.inequality_aversion
    ede = inequality.equivalent_consumption(c, people, aversion_between_people(scenario))
    utility = np.log(ede) if eta == 1 else ede ** (1 - eta) / (1 - eta)
    account.welfare = float(np.sum((1 + rho) ** -np.arange(len(c)) * people.sum(axis=1) * utility))
    return account


def _weighted(account: Account, response: marginal.Response) -> Account:
    """Add the equity-weighted social cost, which exists for the year of the pulse alone."""
    scenario, keys = account.scenario, account.scenario.scc
    account.weighted = weighted = marginal.weigh(scenario, response)
    total, region = weighted.total, keys.reference_region
    in_pulse_year = np.equal(account.years, keys.pulse_year)
    account.tables[0]["scc_usd_per_tco2"] = np.where(
        in_pulse_year, total / weighted.inflation, np.nan
    )
    account.details |= {
        "scc_year": keys.pulse_year,
        "scc_usd_per_tco2": total,
        "scc_price_year": weighted.price_year,
        "scc_reference_region": region or "World",
        "scc_unit": f"mean consumption in {region or 'the world'} in {weighted.years[0]}",
    }
    if len(weighted.years) < keys.horizon_years:
        account.warnings.append(
            f"The run ends before scc.horizon_years: damages count only until {weighted.years[-1]}."
        )
    if weighted.inflation != 1:
        account.notes.append(
            f"As in the paper, the equity-weighted SCC is in dollars of 2014: {weighted.inflation} "
            "times its value in the yearly tables."
        )
    elif keys.conventions == "anthoff2019":
        corrected = marginal.weigh(scenario, response, corrected=True).total
        account.details["scc_corrected_usd_per_tco2"] = corrected
        account.notes.append(
            f"As in the paper, FUND's SCC is in 1995 dollars and discounted to "
            f"{weighted.years[0]}. In 2014 dollars and discounted to {keys.pulse_year}, it is "
            f"{corrected:.2f} USD/tCO2."
        )
    return account

"""The Result of a run: its tables, in long form."""

from typing import TYPE_CHECKING, Any

import numpy as np

from niceiam.account import Account
from niceiam.analysis.columns import with_inequality
from niceiam.models import PRICE_YEARS
from niceiam.output.result import Result

if TYPE_CHECKING:
    import pandas as pd


def result_of(account: Account) -> Result:
    scenario, weighted = account.scenario, account.weighted
    world, regions, groups = with_inequality(scenario, *account.tables)
    by_region = {"year": account.years, "region": account.regions}
    return Result(
        scenario=scenario,
        status=account.status,
        welfare=account.welfare,
        price_year=PRICE_YEARS[scenario.model],
        solver=account.solver,
        world=_long({"year": account.years}, world),
        regions=_long(by_region, regions),
        groups=_long(
            by_region | {"group": 1 + np.arange(groups["consumption_kusd"].shape[2])}, groups
        ),
        marginal_damages=_long(by_region | {"year": weighted.years}, weighted.columns)
        if weighted
        else None,
        warnings=tuple(account.warnings),
        notes=tuple(account.notes),
        details=account.details,
    )


def _long(axes: dict[str, Any], values: dict[str, Any]) -> "pd.DataFrame":
    import pandas as pd  # as late as possible: the command loads it while the solver works

    keys = np.meshgrid(*axes.values(), indexing="ij")
    named = dict(zip(axes, keys, strict=True)) | values
    return pd.DataFrame(
        {name: np.broadcast_to(a, keys[0].shape).ravel() for name, a in named.items()}
    )

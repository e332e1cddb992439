"""The Result of a run: its world, regional and group tables."""

from typing import TYPE_CHECKING, Any

import numpy as np

from niceiam.analysis import columns, social_cost
from niceiam.models import PRICE_YEARS
from niceiam.output.result import Result
from niceiam.runner import Run

if TYPE_CHECKING:
    import pandas as pd


def result_of(run: Run, split: bool = True) -> Result:
    """Without `split`, the parts of the social cost are left out, which is quicker."""
    shape, (world, regions, groups) = run.shape, columns.of_run(run, split)
    axes = [("year", shape.years), ("region", shape.regions), ("group", range(1, shape.groups + 1))]
    first_free = columns.FIRST_FREE
    return Result(
        scenario=run.scenario,
        status=run.status,
        welfare=run.welfare,
        price_year=PRICE_YEARS[shape.model],
        solver=run.solver,
        world=_long(dict(axes[:1]), world),
        regions=_long(dict(axes[:2]), regions),
        groups=_long(dict(axes), groups),
        warnings=run.warnings,
        notes=run.notes + social_cost.notes(run.scenario),
        details={
            **run.details,
            "scc_year": shape.years[first_free],
            "scc_usd_per_tco2": float(world["scc_usd_per_tco2"][first_free]),
            "scc_unit": social_cost.unit_in_words(run.scenario),
        },
    )


def _long(axes: dict[str, Any], values: dict[str, Any]) -> "pd.DataFrame":
    import pandas as pd  # as late as possible: the command loads it while the solver works

    keys = np.meshgrid(*axes.values(), indexing="ij")
    named = dict(zip(axes, keys, strict=True)) | values
    return pd.DataFrame(
        {name: np.broadcast_to(a, keys[0].shape).ravel() for name, a in named.items()}
    )

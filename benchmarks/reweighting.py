"""A thousand settings of the preferences against one, each with its one model run."""

import csv
from collections.abc import Iterable, Iterator
from itertools import count
from math import isclose

import numpy as np

from benchmarks.harness import NICEIAM, Command, Measure, median_seconds, ratio
from niceiam import equity_weighted_scc, load_scenario, solve

# The first value of each is the central case, whose social cost the authors' package holds.
GRID = {
    "time_preference": [0.015, *(0.004 * step for step in range(9))],
    "inequality_aversion": [1.5, *(0.4 + 0.2 * step for step in range(9))],
    "regional_inequality_aversion": [0.7, *(0.2 * step for step in range(9))],
}
CENTRAL = {"rice": 41.1893, "fund": 7.63287}
SENSITIVITY = {"rice": 3.2, "fund": 3.0}  # the models' own
_CALLS = count(1)


def measures() -> Iterator[Measure]:
    for model in CENTRAL:
        yield from_python(model, "grid", np.meshgrid(*GRID.values()), at_most=3)
        # The worst case: no two settings share their weights.
        yield from_python(model, "1000 γ", [0.015, 1.5, np.linspace(0.7, 2, 1000)], at_most=None)
        yield from_command(model)


def from_python(model: str, label: str, settings: Iterable, at_most: float | None) -> Measure:
    """Imports and compiling are left out, as they would flatter the ratio."""
    name, sensitivity = f"anthoff2019/{model}", SENSITIVITY[model]

    def job(settings: Iterable) -> list[float]:
        # A sensitivity never seen before, so that the run is found in no cache.
        scenario = load_scenario(name, {"climate.sensitivity": sensitivity + 1e-9 * next(_CALLS)})
        named = dict(zip(GRID, settings, strict=True))
        scc = equity_weighted_scc(solve(scenario).marginal_damages, reference_region="USA", **named)
        return np.ravel(scc).tolist()

    central = [values[0] for values in GRID.values()]
    times = median_seconds(lambda: job(settings), lambda: job(central))
    right = _is_right(model, job(settings), job(central))
    title = f"{model.upper()}, Python, {label}: 1000 settings / one"
    return ratio(title, *times, at_most=at_most, right=right)


def from_command(model: str) -> Measure:
    many, one = _sweep(model, 10), _sweep(model, 1)
    times = median_seconds(many, one, repeats=3)
    right = _is_right(model, _values(many), _values(one))
    return ratio(f"{model.upper()}, sweep: 1000 settings / one", *times, at_most=3, right=right)


def _sweep(model: str, size: int) -> Command:
    grid = [
        f"--vary=welfare.{key}={','.join(f'{value:g}' for value in values[:size])}"
        for key, values in GRID.items()
    ]
    return Command(NICEIAM, "sweep", f"anthoff2019/{model}", *grid, "--workers=1", keep="cases.csv")


def _values(sweep: Command) -> list[float]:
    return [float(case["scc_usd_per_tco2"]) for case in csv.DictReader(sweep.kept.splitlines())]


def _is_right(model: str, many: list[float], one: list[float]) -> bool:
    """Every setting has a value of its own, and the first is the published one."""
    published = all(isclose(values[0], CENTRAL[model], rel_tol=1e-3) for values in (many, one))
    return published and len(set(many)) == 1000

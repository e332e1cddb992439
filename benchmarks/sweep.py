"""The whole `sweep` command: against `solve`, on two workers, and with ten times the cases."""

import csv
import json
import tempfile
from collections.abc import Iterator
from math import isclose
from pathlib import Path

from benchmarks.harness import NICEIAM, SAME, Command, Measure, median_seconds, ratio

SCENARIO = "dennig2015/xi-0"
SENSITIVITY, XI = "climate.sensitivity", "distribution.damage_elasticity"
DRAWS = """\
extends: dennig2015/xi-1
sweep:
  policy: fixed
  draws: {draws}
  distributions:
    climate.sensitivity: {{kind: lognormal, median: 3, sigma: 0.3}}
    distribution.damage_elasticity: {{kind: uniform, low: 0.5, high: 1.5}}
"""


def measures() -> Iterator[Measure]:
    yield against_solve()
    yield from of_optima()
    yield from of_draws()


def against_solve(repeats: int = 3) -> Measure:
    sweep, solve = _optima(30), Command(NICEIAM, "solve", SCENARIO, keep="summary.json")
    times = median_seconds(sweep, solve, repeats=repeats)
    [own] = [c for c in _cases(sweep) if (float(c[SENSITIVITY]), float(c[XI])) == (3.2, 0)]
    same = isclose(float(own["welfare"]), json.loads(solve.kept)["welfare"], rel_tol=SAME)
    right = same and _all_are("optimal", 30, sweep)
    return ratio("sweep of 30 optima / solve xi-0", *times, at_most=3, right=right)


def of_optima(cases: int = 900) -> Iterator[Measure]:
    """So many cases that starting up, which workers cannot share, is a small part of the time."""
    few, many = _optima(cases // 10, watch=True), _optima(cases, watch=True)
    shared = _optima(cases, workers=2)
    short, long, halved = median_seconds(few, many, shared, repeats=1, warm=False)
    right = _all_are("optimal", cases, many) and _all_are("optimal", cases // 10, few)
    same = right and shared.kept == many.kept
    yield ratio(f"{cases} optima: one worker / two", long, halved, at_least=1.7, right=same)
    yield from _scaling(f"{cases} optima / {cases // 10}", long, short, many, few, right)


def of_draws(cases: int = 10_000) -> Iterator[Measure]:
    with tempfile.TemporaryDirectory() as folder:
        few, many = _draws(cases // 10, Path(folder)), _draws(cases, Path(folder))
        short, long = median_seconds(few, many, repeats=2, warm=False)
    right = _all_are("simulated", cases, many) and _all_are("simulated", cases // 10, few)
    yield from _scaling(f"{cases} draws / {cases // 10}", long, short, many, few, right)


def _scaling(
    name: str, long: float, short: float, many: Command, few: Command, right: bool
) -> Iterator[Measure]:
    yield ratio(f"{name}, time", long, short, at_most=11, right=right)
    yield ratio(f"{name}, memory", many.peak_mb, few.peak_mb, of="MB", at_most=1.5, right=right)


def _optima(cases: int, workers: int = 1, watch: bool = False) -> Command:
    """Three values of ξ, by sensitivities that divide the range from 2 to 5 evenly."""
    steps = cases // 3
    values = ",".join(f"{2 + 3 * step / steps:g}" for step in range(steps))
    grid = "--vary", f"{SENSITIVITY}={values}", "--vary", f"{XI}=0,0.5,1"
    return _sweep(SCENARIO, *grid, workers=workers, watch=watch)


def _draws(cases: int, folder: Path) -> Command:
    file = folder / f"draws-{cases}.yaml"
    file.write_text(DRAWS.format(draws=cases))
    return _sweep(file, workers=1, watch=True)


def _sweep(*arguments: str | Path, workers: int, watch: bool) -> Command:
    return Command(
        NICEIAM, "sweep", *arguments, "--workers", str(workers), keep="cases.csv", watch=watch
    )


def _cases(sweep: Command) -> list[dict[str, str]]:
    return list(csv.DictReader(sweep.kept.splitlines(keepends=True)))


def _all_are(status: str, count: int, sweep: Command) -> bool:
    return [case["status"] for case in _cases(sweep)] == [status] * count

"""One optimum inside a sweep, against SLSQP on a plain simulation."""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

import numpy as np

from benchmarks.baselines import peers
from benchmarks.harness import SAME, Measure, in_turns, ratio
from niceiam import Scenario, load_scenario
from niceiam.sweeps.evaluate import evaluate
from niceiam.sweeps.outcomes import NUMBERS

KEYS = "climate.sensitivity", "distribution.damage_elasticity"
NEAR = 1e-4  # a baseline further below our welfare has stopped short, or solves another problem


def measures() -> Iterator[Measure]:
    # With one damage function, the welfare that is reported is the one that is maximised.
    nice = load_scenario("dennig2015/xi-0", {"damages.seen_by_planner": None})
    rows = list(product([2, 2.6, 3.2, 3.8, 4.5], [-0.5, 0, 0.5, 1]))
    yield compare("NICE", nice, rows, peers.nice_optimum, at_least=30)

    rows = [(sensitivity,) for sensitivity in (2, 2.5, 3.1, 3.5, 4, 4.5)]
    dice = load_scenario("dice2016r/optimal")
    yield compare("DICE-2016R", dice, rows, peers.dice_optimum, at_least=200)


def compare(
    model: str, scenario: Scenario, rows: Sequence[tuple], baseline: Callable, at_least: float
) -> Measure:
    def optimum(row: tuple) -> float:
        return evaluate(scenario, KEYS[: len(row)], [row]).numbers[0, NUMBERS.index("welfare")]

    optimum((3.0,))  # A sweep compiles once.
    (slow, theirs), (fast, ours) = in_turns(rows, lambda row: baseline(*row), optimum)
    gain = np.subtract(ours, theirs) / np.abs(ours)
    return ratio(
        f"{model} optimum: SLSQP / ours",
        slow / len(rows),
        fast / len(rows),
        note=f"; welfare {gain.min():+.0e} to {gain.max():+.0e}",
        at_least=at_least,
        right=bool(np.all((gain >= -SAME) & (gain <= NEAR))),
    )

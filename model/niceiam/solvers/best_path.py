"""The optimum of a model, by whichever search its kinks and jumps call for."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from niceiam.errors import SolveError
from niceiam.solvers import jump, scan
from niceiam.solvers.embedded import LocalSolver
from niceiam.solvers.trajectory import Trajectory


class BestPath(NamedTuple):
    path: Trajectory
    scan_gain: float | None  # None where the problem has no kinks


def best_path(
    start: Trajectory, local: LocalSolver | None, report: Callable[[str], None]
) -> BestPath:
    """Optimise the case of `start`, by `local` or else by the embedded IPOPT."""
    report("differentiating")
    problem, optimiser = start.problem, start.problem.optimiser
    kinks = start["kink"] if "kink" in start else np.empty(0)

    def smooth(of: Trajectory) -> BestPath:
        point, gain = optimiser.optimise(of.case, start.point.controls, kinks, local, report)
        return BestPath(Trajectory(problem, of.case, point), gain)

    if "jump_at" not in start:
        return smooth(start)

    pieces = optimiser.pieces(start.case, kinks)
    path, gain = jump.optimise(
        start.at(start.case.upper[: start.case.controls]),
        lambda of: smooth(of).path,
        lambda of: scan.scan(pieces, of.point, problem.objectives),
    )
    if gain > scan.TOLERANCE:
        raise SolveError(
            f"The best path found fails the scan, by {gain:.1e} of welfare, so there is no result. "
            "Try values nearer the defaults, or a temperature limit below the jump at 3 °C."
        )
    return BestPath(path, gain)

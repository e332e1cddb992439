"""The search for the best of many local optima, over the pieces between kinks.

IPOPT solves the smooth problem of one choice of pieces. Its shadow prices bound what every other
choice can give (see `pieces`), and the choice with the highest bound is solved next, until no bound
is above the best path found. This is a generalised Benders decomposition.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from niceiam.solvers.embedded import LocalSolver
from niceiam.solvers.graph import Vector
from niceiam.solvers.pieces import Estimate, Indices, Pieces
from niceiam.solvers.simulation import Case, Point

NEGLIGIBLE = 1e-12  # a gain, relative to the objective, that is not worth a solve
PATIENCE = 25  # solves in a row that may bring nothing
INSIDE = 1e-7  # how far inside its bounds a control starts, and from how near it is put on one


@dataclass
class Solver:
    """Local solves of one case, each confirmed by simulation and logged."""

    case: Case
    local: LocalSolver
    report: Callable[[str], None]
    log: list[str] = field(default_factory=list)

    def solve(self, start: Point, lower: Vector, upper: Vector) -> Point | None:
        """The local optimum within these bounds on the controls, or None if IPOPT fails."""
        case = self.case
        margin = np.minimum(INSIDE, (upper - lower) / 2)
        inside = np.clip(start.controls, lower + margin, upper - margin)
        outcome = self.local(case, case.simulate(inside, start.multipliers), lower, upper)
        self.log.append(outcome.log)
        self.report(f"local solve {len(self.log)}")
        if not outcome.converged:
            return None
        x, multipliers = np.clip(outcome.controls, lower, upper), outcome.multipliers
        point = case.simulate(x, multipliers)
        # An interior-point method leaves tiny multipliers on slack bounds, and stops just short
        # of those that bind.
        with np.errstate(invalid="ignore"):
            slack = np.fmin(point.levels - case.lower, case.upper - point.levels)
        multipliers[~(slack <= 1e-5 * np.fmax(np.abs(point.levels), 1))] = 0
        snapped = np.where(x - lower < INSIDE, lower, np.where(upper - x < INSIDE, upper, x))
        return next((p for p in (case.simulate(snapped, multipliers), point) if p.feasible), None)

    def solve_freely(self, start: Point) -> Point | None:
        n = self.case.controls
        return self.solve(start, self.case.lower[:n], self.case.upper[:n])


@dataclass(frozen=True)
class _Trial:
    point: Point
    chosen: Indices
    estimate: Estimate


class Search:
    """The trials so far, and the best of them."""

    def __init__(self, solver: Solver, pieces: Pieces, enough: float = np.inf) -> None:
        self._solver, self._pieces, self._enough = solver, pieces, enough
        self._trials: list[_Trial] = []
        self._tried: set[bytes] = set()

    @property
    def best(self) -> Point | None:
        return self._leader().point if self._trials else None

    def _leader(self) -> _Trial:
        return max(self._trials, key=lambda trial: trial.point.objective)

    def explore(self, start: Point) -> None:
        """Solve the pieces that hold `start`, and then all that promise more."""
        self._try(start, self._pieces.holding(start.controls))
        idle = 0
        while self._trials and idle < PATIENCE:
            before = self._leader()
            chosen = self._most_promising() if before.point.objective < self._enough else None
            if chosen is None:
                return
            self._try(self._start_for(chosen), chosen)
            idle = idle + 1 if self._leader() is before else 0

    def _try(self, start: Point, chosen: Indices) -> None:
        pieces = self._pieces
        self._tried.add(chosen.tobytes())
        point = self._solver.solve(start, *pieces.bounds(chosen))
        if point is not None:
            estimate = pieces.estimate(point)
            estimate.gains[pieces.rows, chosen] = 0  # IPOPT has just found the best in these
            self._trials.append(_Trial(point, chosen, estimate))

    def _start_for(self, chosen: Indices) -> Point:
        pieces = self._pieces
        near = min(self._trials, key=lambda t: (np.sum(t.chosen != chosen), -t.point.objective))
        moved = chosen != near.chosen
        controls = near.point.controls.copy()
        controls[pieces.kinked[moved]] = near.estimate.places[pieces.rows, chosen][moved]
        return pieces.case.simulate(controls, near.point.multipliers)

    def _most_promising(self) -> Indices | None:
        """The untried choice of pieces with the highest bound, if that is above the best."""
        best = self._leader().point.objective
        target = best + NEGLIGIBLE * abs(best)
        options = np.vstack([self._neighbours(trial, target) for trial in self._trials])
        bounds = np.min(
            [
                trial.point.objective + trial.estimate.gains[self._pieces.rows, options].sum(axis=1)
                for trial in self._trials
            ],
            axis=0,
        )
        for i in np.argsort(-bounds, kind="stable"):
            if not bounds[i] > target:
                break
            if options[i].tobytes() not in self._tried:
                return options[i]
        return None

    def _neighbours(self, trial: _Trial, target: float) -> Indices:
        """All of a trial's gaining moves at once; and each alone, or with one further move."""
        gains, needed = trial.estimate.gains, target - trial.point.objective
        all_at_once = np.where(gains.max(axis=1) > 0, gains.argmax(axis=1), trial.chosen)
        row, piece = np.nonzero(gains > max(needed, 0) / 2)
        which, other_row, other_piece = np.nonzero(gains[row, piece, None, None] + gains > needed)
        pairs = np.tile(trial.chosen, (len(which), 1))
        pairs[np.arange(len(which)), other_row] = other_piece
        pairs[np.arange(len(which)), row[which]] = piece[which]
        return np.vstack([all_at_once, pairs])

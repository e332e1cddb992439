"""From a starting guess to a checked optimum, or to the evidence that there is none."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from niceiam.errors import SolveError
from niceiam.solvers import scan
from niceiam.solvers.embedded import Embedded, LocalSolver
from niceiam.solvers.feasibility import elastic
from niceiam.solvers.graph import Vector
from niceiam.solvers.pieces import DirectEffects, Indices, Pieces
from niceiam.solvers.search import NEGLIGIBLE, Search, Solver
from niceiam.solvers.simulation import FEASIBLE, Case, Point, Simulator
from niceiam.solvers.start import first_guess, respond, rounded_optimum

RESCANS = 10  # how often the search may go on from a gain that the scan has found


class NoFeasiblePoint(Exception):
    """The limits cannot be met: `nearest` comes closest, and misses the level `missed` by most."""

    def __init__(self, nearest: Point, missed: int, log: str) -> None:
        self.nearest, self.missed, self.log = nearest, missed, log


class Optimiser:
    """What the search compiles for one graph. It holds nothing of any one scenario."""

    def __init__(self, simulator: Simulator, kinked: Indices, objectives: scan.Objectives) -> None:
        self.simulator, self.kinked, self._objectives = simulator, kinked, objectives
        self.embedded = Embedded(simulator.graph)
        self._elastic: dict[bytes, Optimiser] = {}

    @cached_property
    def _effects(self) -> DirectEffects:
        return DirectEffects(self.simulator, self.kinked)

    def pieces(self, case: Case, kinks: Vector) -> Pieces:
        return Pieces(case, self._effects, kinks)

    def optimise(
        self,
        case: Case,
        guess: Vector,
        kinks: Vector,
        local: LocalSolver | None,
        report: Callable[[str], None],
    ) -> tuple[Point, float | None]:
        """The best point, and the largest gain that the scan finds if there are kinks."""
        if not len(self.kinked):
            solver = Solver(case, local or self.embedded.from_afar, report)
            start = case.simulate(guess)
            point = solver.solve_freely(start)
            point = point or solver.solve_freely(self._feasible_point(solver, start, kinks))
            if point is None:
                raise _failure(solver, "IPOPT did not converge")
            return point, None

        solver, pieces = Solver(case, local or self.embedded, report), self.pieces(case, kinks)
        start = self._feasible_point(solver, first_guess(pieces, guess), kinks)
        start, blocked = respond(pieces, start) if start.feasible else (start, True)
        search = self._search(solver, pieces, start, rounded_start=blocked)
        for _ in range(RESCANS):
            best = search.best
            if best is None:
                raise _failure(solver, "IPOPT did not converge")
            report("scanning each period's price")
            gain, better = scan.scan(pieces, best, self._objectives)
            if gain > 100 * NEGLIGIBLE:
                search.explore(better)
            if search.best is best:
                if gain > scan.TOLERANCE:
                    break
                return best, gain
        raise _failure(solver, f"The best path found fails the scan, by {gain:.1e} of welfare")

    def _search(
        self,
        solver: Solver,
        pieces: Pieces,
        start: Point,
        rounded_start: bool,
        enough: float = np.inf,
    ) -> Search:
        search = Search(solver, pieces, enough)
        if rounded_start and (rounded := rounded_optimum(solver, self.embedded, start)):
            search.explore(rounded)
        if search.best is None or start.beats(search.best):
            search.explore(start)
        return search

    def _feasible_point(self, solver: Solver, point: Point, kinks: Vector) -> Point:
        """Meet the bounds of the variables, and then the inequality constraints as well."""
        case = solver.case
        levels, count = case.bounded, len(self.simulator.graph.stocks)
        variables = levels[(case.controls <= levels) & (levels < count)]
        limits = levels[(count <= levels) & (case.lower[levels] < case.upper[levels])]
        for soft, dropped in ((variables, limits), (limits, limits[:0])):
            if _shortfalls(case, point, soft).max(initial=0) > FEASIBLE:
                solver.report("looking for a path within the limits")
                point = self._nearest(solver, point, kinks, soft, dropped)
                shortfalls = _shortfalls(case, point, soft)
                if shortfalls.max() > FEASIBLE:
                    raise NoFeasiblePoint(point, soft[shortfalls.argmax()], "".join(solver.log))
        return point

    def _nearest(
        self, solver: Solver, point: Point, kinks: Vector, soft: Indices, dropped: Indices
    ) -> Point:
        """The point that misses the bounds of the `soft` levels by least."""
        case = solver.case
        below, above = soft[np.isfinite(case.lower[soft])], soft[np.isfinite(case.upper[soft])]
        key = b"|".join(indices.tobytes() for indices in (below, above, dropped))
        if key not in self._elastic:
            graph = elastic(self.simulator.graph, below, above, dropped)
            self._elastic[key] = Optimiser(Simulator(graph), self.kinked, self._objectives)
        relaxed = self._elastic[key]
        inner = Case(relaxed.simulator, case.coefficients)
        local = relaxed.embedded if len(self.kinked) else relaxed.embedded.from_afar
        inner_solver = Solver(inner, local, solver.report, solver.log)
        start = inner.simulate(np.append(point.controls, _shortfalls(case, point, soft).max()))
        if len(self.kinked):
            pieces = relaxed.pieces(inner, kinks)
            found = relaxed._search(inner_solver, pieces, start, True, enough=-FEASIBLE).best
        else:
            found = inner_solver.solve_freely(start)
        if found is None:
            raise _failure(solver, "IPOPT did not converge while seeking a path within the limits")
        return case.simulate(found.controls[:-1])


def _shortfalls(case: Case, point: Point, at: Indices) -> Vector:
    levels = point.levels[at]
    return np.nan_to_num(np.maximum(case.lower[at] - levels, levels - case.upper[at]), nan=1e9)


def _failure(solver: Solver, cause: str) -> SolveError:
    return SolveError(
        f"{cause}, so there is no result. Try values nearer the defaults, an earlier end_year, "
        "looser limits, or another solver.",
        "".join(solver.log),
    )

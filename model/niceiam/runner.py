"""The steps of one run: numbers, a compiled model, the solve, and what the user must be told."""

from collections import OrderedDict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from threading import local
from typing import Any

import pyomo.core as pyo

from niceiam import findings
from niceiam.errors import InfeasibleError, SolveError
from niceiam.models import module_of
from niceiam.models.common import Inputs, Shape
from niceiam.scenario import Scenario
from niceiam.solvers.best_path import BestPath, best_path
from niceiam.solvers.embedded import LocalSolver
from niceiam.solvers.listing import Listing
from niceiam.solvers.optimiser import NoFeasiblePoint
from niceiam.solvers.problem import Problem
from niceiam.solvers.trajectory import Trajectory

KEPT_SHAPES = 6  # compiled problems held for reuse; each takes about 100 MB
_DAMAGES = {"with_slr": "with sea-level damages", "without_slr": "without sea-level damages"}
_thread = local()  # a compiled problem has buffers, which threads must not share


@dataclass(frozen=True)
class Run:
    """A solved or simulated scenario, before it is put into tables."""

    scenario: Scenario
    shape: Shape
    path: Trajectory
    solver: str | None  # None for a simulation
    welfare: float | None
    details: dict[str, Any]
    warnings: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def status(self) -> str:
        return "optimal" if self.solver else "simulated"


class Runner:
    """Runs scenarios with one solver."""

    def __init__(
        self, solver: str = "embedded", report: Callable[[str], None] | None = None
    ) -> None:
        self._solver, self._report = solver, report or (lambda step: None)
        self._local: Callable[[Listing], LocalSolver | None] = lambda listing: None
        if solver != "embedded":
            # This loads all of Pyomo's solver interfaces, which the embedded route does without.
            from niceiam.solvers.executable import Executable, find_program

            self._local = partial(Executable, program=find_program(solver))

    def inputs(self, scenario: Scenario) -> Inputs:
        """The planner's model: its shape and all its numbers."""
        module = module_of(scenario.model)
        inputs = module.prepare(_as_planned(scenario))
        if not hasattr(module, "complete"):
            return inputs
        return module.complete(scenario, inputs, lambda first: self._solve(first).path)

    def run(self, scenario: Scenario, model: pyo.ConcreteModel | None = None) -> Run:
        """Run a scenario, or else the `model` that was built from it and may have been changed."""
        self._report("building the model")
        if model is None:
            inputs = self.inputs(scenario)
        else:
            inputs = module_of(scenario.model).prepare(scenario)
        shape, notes = inputs.shape, [*inputs.notes]
        path, gain = self._solve(inputs, model)
        details: dict[str, Any] = {} if gain is None else {"scan_gain": gain, "scan_passed": True}
        warnings = [*inputs.warnings, *findings.binding_bounds(shape, path)]
        if model is not None:
            path.write_to_model(duals=True)
            notes.append(
                "Solved from a Pyomo model; scenario.yaml lacks any change made in Python."
            )

        if seen := _seen_by_planner(scenario):
            details["planner_welfare"] = path.welfare
            if seen != (applied := str(scenario.damages.function)):
                values = module_of(scenario.model).prepare(scenario).values
                names = [name for name in values if name.startswith("damage_") and name in path]
                path = path.with_parameters({n: values[n] for n in names if "elasticity" not in n})
                notes.append(
                    f"Prices are optimised {_DAMAGES[seen]}, then applied {_DAMAGES[applied]}."
                )

        collapse = findings.collapse(shape, path)
        warnings += [*findings.passed_limits(shape, path), *filter(None, [collapse])]
        return Run(
            scenario=scenario,
            shape=shape,
            path=path,
            solver=self._solver if path.case.controls else None,
            welfare=None if collapse else path.welfare,
            details=details,
            warnings=tuple(warnings),
            notes=tuple(notes),
        )

    def _solve(self, inputs: Inputs, model: pyo.ConcreteModel | None = None) -> BestPath:
        if model is None:
            start = Trajectory.start(compiled(inputs), inputs.values)
        else:
            start = Trajectory.start(Problem(model))
        if not start.case.controls:
            missed = start.case.worst_limit(start.point)
            if missed is not None and not findings.collapse(inputs.shape, start):
                raise InfeasibleError(findings.out_of_reach(inputs.shape, start, missed))
            return BestPath(start, None)
        try:
            return best_path(start, self._local(start.problem.listing), self._report)
        except NoFeasiblePoint as stop:
            reason = findings.out_of_reach(
                inputs.shape, start.at(stop.nearest.controls), stop.missed
            )
            raise InfeasibleError(reason, stop.log) from None
        except SolveError as fault:
            if inputs.shape.planned:
                raise
            cause = "At a low price, damage can take all output late in the run."
            raise SolveError(f"{fault} {cause}", fault.log) from None


def build(inputs: Inputs) -> pyo.ConcreteModel:
    return module_of(inputs.shape.model).build(inputs.shape, inputs.values)


def compiled(inputs: Inputs) -> Problem:
    """The problem of this shape, built and differentiated on first use only."""
    recent: OrderedDict[Shape, Problem] = vars(_thread).setdefault("recent", OrderedDict())
    if inputs.shape not in recent:
        recent[inputs.shape] = Problem(build(inputs))
        if len(recent) > KEPT_SHAPES:
            recent.popitem(last=False)
    recent.move_to_end(inputs.shape)
    return recent[inputs.shape]


def _seen_by_planner(scenario: Scenario) -> str | None:
    return scenario.damages.seen_by_planner


def _as_planned(scenario: Scenario) -> Scenario:
    if not (seen := _seen_by_planner(scenario)):
        return scenario
    return scenario.model_copy(
        update={"damages": scenario.damages.model_copy(update={"function": seen})}
    )

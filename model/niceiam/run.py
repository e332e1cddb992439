"""From a scenario to its Pyomo model, and from either to a result."""

import os
from collections import OrderedDict
from collections.abc import Callable
from threading import local
from typing import Any

import pyomo.environ as pyo

from niceiam import findings
from niceiam.errors import InfeasibleError, InputError
from niceiam.models import module_of
from niceiam.models.common import Inputs, Shape
from niceiam.output.paths import tables
from niceiam.output.result import Result
from niceiam.scenario import Scenario, load_scenario
from niceiam.solvers.executable import Executable, find_program
from niceiam.solvers.optimiser import NoFeasiblePoint
from niceiam.solvers.problem import Problem, Trajectory

Source = Scenario | str | os.PathLike[str]
KEPT_SHAPES = 6  # compiled problems held for reuse; each takes about 100 MB
_DAMAGES = {"with_slr": "with sea-level damages", "without_slr": "without sea-level damages"}
_thread = local()  # a compiled problem has buffers, which threads must not share


def build_model(scenario: Source) -> pyo.ConcreteModel:
    """The scenario's Pyomo model, with starting values. Change it as you like, and `solve` it.

    With `damages.seen_by_planner`, this is the planner's model.
    """
    scenario = load_scenario(scenario)
    inputs = _prepare(scenario, scenario.damages.seen_by_planner)
    model = _build(inputs)
    model.scenario = scenario
    problem = Problem(model)
    case = problem.case()
    Trajectory(problem, case, case.simulate(problem.guess)).write_to_model(duals=False)
    return model


def solve(
    scenario: Source | pyo.ConcreteModel,
    *,
    solver: str | os.PathLike[str] = "embedded",
    progress: Callable[[str], None] | None = None,
) -> Result:
    """Solve a scenario, a scenario file, a built-in name, or a model from `build_model`.

    `solver` is "embedded", "idaes" or the path of an IPOPT program. `progress` is told each step.
    A model that is passed in gets the values of its variables, and its duals in `model.dual`.
    Raises InputError for a fault in the input, and SolveError where there is no result.
    """
    report, solver = progress or (lambda step: None), os.fspath(solver)
    program = None if solver == "embedded" else find_program(solver)
    model = scenario if isinstance(scenario, pyo.ConcreteModel) else None
    if model is not None and not hasattr(model, "scenario"):
        raise InputError("This Pyomo model is not one of niceiam's. Start from build_model().")
    scenario = load_scenario(scenario if model is None else model.scenario)
    seen, applied = scenario.damages.seen_by_planner, scenario.damages.function

    report("building the model")
    inputs = _prepare(scenario, seen)
    shape = inputs.shape
    if model is None and program is None:
        problem = compiled(inputs)
        case = problem.case(inputs.values)
    else:
        problem = Problem(_build(inputs) if model is None else model)
        case = problem.case()

    details: dict[str, Any] = {}
    warnings: list[str | None] = [*inputs.warnings]
    notes = []
    if case.controls:
        try:
            optimum = problem.optimise(
                case, Executable(problem.listing, program) if program else None, report
            )
        except NoFeasiblePoint as stop:
            reason = findings.out_of_reach(
                shape, Trajectory(problem, case, stop.nearest), stop.missed
            )
            raise InfeasibleError(reason, stop.log) from None
        path = Trajectory(problem, case, optimum.point)
        warnings.append(findings.binding_floor(shape, path))
        if optimum.scan_gain is not None:
            details |= {"scan_gain": optimum.scan_gain, "scan_passed": True}
    else:
        path = Trajectory(problem, case, case.simulate(problem.guess))
        missed = case.worst_limit(path.point)
        if missed is not None and not findings.collapse(shape, path):
            raise InfeasibleError(findings.out_of_reach(shape, path, missed))
    if model is not None:
        path.write_to_model(duals=True)
        notes.append(
            "Solved from a Pyomo model; scenario.yaml lacks any change made to it in Python."
        )

    if seen is not None:
        details["planner_welfare"] = path.welfare
    if seen not in (None, applied):
        path = path.with_parameters(_damage_parameters(_prepare(scenario)))
        warnings.append(findings.passed_limit(shape, path))
        notes.append(f"Prices are optimised {_DAMAGES[seen]}, then applied {_DAMAGES[applied]}.")

    collapse = findings.collapse(shape, path)
    return Result(
        scenario=scenario,
        status="optimal" if case.controls else "simulated",
        welfare=None if collapse else path.welfare,
        price_year=module_of(scenario.model).PRICE_YEAR,
        solver=solver if case.controls else None,
        warnings=tuple(filter(None, [*warnings, collapse])),
        notes=tuple(notes),
        details=details,
        **tables(shape, path),
    )


def compiled(inputs: Inputs) -> Problem:
    """The problem of this shape, built and differentiated on first use only."""
    recent: OrderedDict[Shape, Problem] = vars(_thread).setdefault("recent", OrderedDict())
    if inputs.shape not in recent:
        recent[inputs.shape] = Problem(_build(inputs))
        if len(recent) > KEPT_SHAPES:
            recent.popitem(last=False)
    recent.move_to_end(inputs.shape)
    return recent[inputs.shape]


def _prepare(scenario: Scenario, damages: str | None = None) -> Inputs:
    if damages is not None:
        changed = scenario.damages.model_copy(update={"function": damages})
        scenario = scenario.model_copy(update={"damages": changed})
    return module_of(scenario.model).prepare(scenario)


def _build(inputs: Inputs) -> pyo.ConcreteModel:
    return module_of(inputs.shape.model).build(inputs.shape, inputs.values)


def _damage_parameters(inputs: Inputs) -> dict[str, Any]:
    return {name: inputs.values[name] for name in ("damage_linear", "damage_quadratic")}

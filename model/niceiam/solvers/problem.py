"""A Pyomo model, compiled once, to be simulated and optimised with any values of its parameters."""

from collections.abc import Callable, Mapping
from functools import cached_property

import numpy as np
import pyomo.environ as pyo
from numpy.typing import ArrayLike, NDArray

from niceiam.solvers.batch import Batch
from niceiam.solvers.embedded import LocalSolver
from niceiam.solvers.graph import Compiled, Translation, Vector
from niceiam.solvers.listing import Listing
from niceiam.solvers.optimiser import Optimiser, Optimum
from niceiam.solvers.simulation import Case, Point, Simulator


class Problem:
    """Where the model has a `kink`, each free `effort` is smooth only between those values."""

    def __init__(self, model: pyo.ConcreteModel) -> None:
        self.listing = listing = Listing(model)
        translation = Translation(listing)
        self.simulator = Simulator(translation.graph())
        self.coefficient_nodes = translation.coefficient_nodes
        self._coefficients = Compiled.of([translation.parameters], [translation.coefficient_terms])
        self._batch: Batch | None = None
        controls = listing.variables[: listing.controls]
        self.guess = np.array([var.value or 0 for var in controls], dtype=float)

    @cached_property
    def _optimiser(self) -> Optimiser:
        listing = self.listing
        efforts = listing.components["effort"][0] if "kink" in listing.components else np.empty(0)
        kinked = np.flatnonzero(np.isin(listing.variable_nodes[: listing.controls], efforts))
        return Optimiser(self.simulator, kinked)

    def case(self, values: Mapping[str, ArrayLike] | None = None) -> Case:
        """The model with these parameters, or with the ones that it holds."""
        return Case(self.simulator, self._coefficients(self.listing.numbers(values))[0])

    def optimise(
        self, case: Case, local: LocalSolver | None, report: Callable[[str], None]
    ) -> Optimum:
        path = Trajectory(self, case, case.simulate(self.guess))
        kinks = path["kink"] if "kink" in path else np.empty(0)
        return self._optimiser.optimise(case, self.guess, kinks, self._objectives, local, report)

    def _objectives(self, case: Case, controls: Vector) -> Vector:
        listing, width = self.listing, controls.shape[1]
        if self._batch is None or self._batch.width != width:
            free, goal = listing.variable_nodes[: listing.controls], np.array([listing.objective])
            self._batch = Batch(listing.tape, self.coefficient_nodes, free, goal, width)
        return listing.sense * self._batch(case.coefficients[:-1], controls)[0]


class Trajectory:
    """The values of a model's variables and parameters at one point, with an axis for each set."""

    def __init__(self, problem: Problem, case: Case, point: Point) -> None:
        self.problem, self.case, self.point = problem, case, point
        listing = problem.listing
        self._components = listing.components
        self._levels = self._by_node(point.levels)
        self._levels[problem.coefficient_nodes] = case.coefficients[:-1]
        self._levels[list(listing.tape.numbers.values())] = list(listing.tape.numbers)

    def __contains__(self, name: str) -> bool:
        return name in self._components

    def __getitem__(self, name: str) -> NDArray[np.float64]:
        nodes, shape = self._components[name]
        return self._levels[nodes].reshape(shape)

    @property
    def welfare(self) -> float:
        return self.problem.listing.sense * self.point.objective

    def with_parameters(self, changes: Mapping[str, ArrayLike]) -> "Trajectory":
        """The same controls, simulated with other values of some parameters."""
        kept = {name: self[name] for name in self.problem.listing.parameter_names}
        case = self.problem.case({**kept, **changes})
        return Trajectory(self.problem, case, case.simulate(self.point.controls))

    def write_to_model(self, duals: bool) -> None:
        """Put the values into the Pyomo model, and the shadow prices into its `dual` suffix."""
        listing, point = self.problem.listing, self.point
        for var, level in zip(listing.variables, point.levels.tolist(), strict=False):
            var.set_value(level, skip_validation=True)
        if duals:
            if listing.model.component("dual") is None:
                listing.model.dual = pyo.Suffix(direction=pyo.Suffix.IMPORT)
            prices = np.concatenate(
                [
                    self.case.shadow_prices(point)[listing.controls :],
                    point.multipliers[len(listing.variables) :],
                ]
            )
            constraints = listing.equations + listing.limits
            listing.model.dual.update(
                zip(constraints, (listing.sense * prices).tolist(), strict=True)
            )

    def _by_node(self, by_variable: Vector) -> Vector:
        listing = self.problem.listing
        spread = np.full(len(listing.tape.steps), np.nan)
        spread[listing.variable_nodes] = by_variable[: len(listing.variables)]
        return spread

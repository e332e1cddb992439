"""A thousand simulations of NICE at once, where each varied key is one parameter of the model."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from niceiam import findings
from niceiam.analysis import scc as social_cost
from niceiam.analysis.columns import FIRST_FREE
from niceiam.equations.abatement import industrial_total
from niceiam.errors import InputError
from niceiam.runner import Runner, compiled
from niceiam.scenario import Scenario, load_scenario
from niceiam.scenario.schema import keys_of
from niceiam.solvers.batch import Array
from niceiam.solvers.listing import Nodes
from niceiam.solvers.problem import Problem
from niceiam.sweeps.outcomes import Outcomes
from niceiam.units import CO2_PER_CARBON

WIDTH = 1000  # cases in one batch
NUDGE = 1e-5  # the share by which consumption is moved, to find what it is worth
_PARAMETERS = {
    "climate.sensitivity": "climate_sensitivity",
    "distribution.damage_elasticity": "damage_elasticity",
    "distribution.abatement_cost_elasticity": "abatement_cost_elasticity",
    "welfare.time_preference": "time_preference",
    "welfare.inequality_aversion": "inequality_aversion",
    "redistribution.flat_tax": "flat_tax",
    "redistribution.aid.rate": "aid_rate",
}

Rows = Sequence[Sequence[Any]]  # for each case, a value for each varied key


def can_batch(scenario: Scenario, keys: Sequence[str]) -> bool:
    return (
        scenario.model == "nice2015"
        and scenario.policy.kind in ("none", "given")
        and scenario.scc.method != "equity_weighted"
        and scenario.welfare.regional_inequality_aversion is None
        and bool(keys)
        and set(keys) <= set(_PARAMETERS)
        and (
            scenario.distribution.groups > 1
            or not any("elasticity" in k or "flat" in k for k in keys)
        )
    )


def fits(scenario: Scenario, keys: Sequence[str], rows: Rows) -> list[bool]:
    """Whether each case is valid and has the common shape: no log utility, no transfer of zero."""
    declared = keys_of(scenario.model)

    def ordinary(name: str, value: Any) -> bool:
        try:
            number = declared[name].read(value)
        except InputError:
            return False
        special = 1 if name.endswith("aversion") else 0 if name.startswith("redist") else None
        return isinstance(value, int | float) and number != special

    return [all(map(ordinary, keys, row)) for row in rows]


def simulate(scenario: Scenario, keys: Sequence[str], rows: Rows, scc: bool = True) -> Outcomes:
    """The outcomes of at most WIDTH cases that all fit."""
    scenario = load_scenario(scenario, dict(zip(keys, rows[0], strict=True)))
    inputs = Runner().inputs(scenario)
    problem, shape, values = compiled(inputs), inputs.shape, inputs.values
    nodes = {name: found for name, (found, _) in problem.listing.components.items()}
    parameters, goal = problem.listing.numbers(values), np.array([problem.listing.objective])
    varied = np.concatenate([nodes[_PARAMETERS[key]] for key in keys])
    draws, count = np.array(rows, dtype=float).T, len(rows)

    def run(
        outputs: Nodes, more: Nodes = goal[:0], levels: Any = (), ones: Nodes = goal[:0]
    ) -> Array:
        """The `outputs` of all cases, with `more` nodes set to `levels` and others to one."""
        shared = np.append(np.arange(len(parameters)), ones)
        batch = problem.batch(shared, np.append(varied, more), outputs, WIDTH)
        return batch(np.append(parameters, np.ones(len(ones))), np.vstack([draws, *levels]))

    periods, population = len(shape.years), values["population"]
    by_year = nodes["consumption"].reshape(periods, -1)
    wanted = [goal, *_totals(problem), nodes["temperature"], by_year[FIRST_FREE]]
    found = run(np.concatenate(wanted)).copy()
    (welfare,), (least,), E, spent, T, c = np.split(found, np.cumsum([len(w) for w in wanted[:-1]]))
    collapsed = ~(least > 0) | np.isnan(welfare)
    messages = [" ".join(inputs.warnings)] * count
    if collapsed.any():
        everyone = run(nodes["consumption"]).reshape(*population.shape, -1, count)
        for i in np.flatnonzero(collapsed):
            messages[i] = f"{messages[i]} {findings.collapse(shape, everyone[..., i])}".lstrip()

    cost = np.full(count, np.nan)
    if scc:
        pulse, up_and_down = nodes["emissions_pulse"][[FIRST_FREE]], (1, -1)
        more, less = (
            run(goal, pulse, [np.full(count, sign * social_cost.PULSE)])[0].copy()
            for sign in up_and_down
        )
        # Welfare is a sum over years, so the other years' consumption may be anything.
        people = np.repeat(population[FIRST_FREE], shape.groups) / shape.groups
        unit = social_cost.unit_of(scenario, shape).ravel()
        richer, poorer = (
            run(
                goal,
                by_year[FIRST_FREE],
                c * (1 + sign * NUDGE * unit[:, None]),
                ones=np.delete(by_year, FIRST_FREE, axis=0).ravel(),
            )[0].copy()
            for sign in up_and_down
        )
        with np.errstate(all="ignore"):
            worth = (richer - poorer) / (NUDGE * (people[:, None] * c)[unit].sum(axis=0))
            cost = -1000 * (more - less) / social_cost.PULSE / worth / CO2_PER_CARBON

    price = np.broadcast_to(values["carbon_price"][:, None], T.shape)
    paths = np.array([price, E * CO2_PER_CARBON, T, spent / population.sum(axis=1)[:, None]])
    welfare, cost = np.where(collapsed, np.nan, [welfare, cost])
    return Outcomes(
        status=["simulated"] * count,
        message=messages,
        numbers=np.column_stack([welfare, T.max(axis=0), price[FIRST_FREE], cost]),
        periods=np.full(count, periods),
        years=np.tile(shape.years, count),
        paths=paths.T.reshape(-1, len(paths)),
    )


@lru_cache(maxsize=1)
def _totals(problem: Problem) -> list[Nodes]:
    """Nodes for the least that any group consumes, and the world's emissions and consumption.

    Summing inside the batch is quicker than bringing the terms out of it.
    """
    tape, m = problem.listing.tape, problem.listing.model
    least = tape.fold("minimum", problem.listing.components["consumption"][0].tolist())
    emitted = [tape.record(industrial_total(m, t)) for t in m.years]
    L, c = m.population, m.mean_consumption
    spent = [tape.record(sum(L[t, r] * c[t, r] for r in m.regions)) for t in m.years]
    return [np.array([least]), np.array(emitted), np.array(spent)]

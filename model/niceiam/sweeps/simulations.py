"""A thousand simulations of NICE at once, where each varied key is one parameter of the model."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from niceiam import findings
from niceiam.analysis import scc as social_cost
from niceiam.analysis.columns import FIRST_FREE
from niceiam.errors import InputError
from niceiam.runner import Runner, compiled
from niceiam.scenario import Scenario, load_scenario
from niceiam.scenario.schema import keys_of
from niceiam.solvers.batch import Array
from niceiam.solvers.listing import Nodes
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
    wanted = [goal, nodes["temperature"], nodes["industrial_emissions"], nodes["consumption"]]
    found = np.split(run(np.concatenate(wanted)), np.cumsum([len(each) for each in wanted[:-1]]))
    (welfare,), T, E, c = found
    people = np.repeat(population, shape.groups, axis=1) / shape.groups
    c = c.reshape(periods, -1, count)
    spent = np.einsum("tg,tgi->ti", people, c)
    collapsed = ~(c.min(axis=(0, 1)) > 0)
    messages = [" ".join(inputs.warnings)] * count
    for i in np.flatnonzero(collapsed):
        warning = findings.collapse(shape, c[..., i].reshape(*population.shape, -1))
        messages[i] = f"{messages[i]} {warning}".lstrip()

    cost = np.full(count, np.nan)
    if scc:
        pulse, up_and_down = nodes["emissions_pulse"][[FIRST_FREE]], (1, -1)
        more, less = (
            run(goal, pulse, [np.full(count, sign * social_cost.PULSE)])[0].copy()
            for sign in up_and_down
        )
        # Welfare is a sum over years, so the other years' consumption may be anything.
        by_year = nodes["consumption"].reshape(periods, -1)
        unit = social_cost.unit_of(scenario, shape).ravel()
        richer, poorer = (
            run(
                goal,
                by_year[FIRST_FREE],
                c[FIRST_FREE] * (1 + sign * NUDGE * unit[:, None]),
                ones=np.delete(by_year, FIRST_FREE, axis=0).ravel(),
            )[0].copy()
            for sign in up_and_down
        )
        with np.errstate(all="ignore"):
            worth = (richer - poorer) / (
                NUDGE * (people[FIRST_FREE, :, None] * c[FIRST_FREE])[unit].sum(axis=0)
            )
            cost = -1000 * (more - less) / social_cost.PULSE / worth / CO2_PER_CARBON

    price = np.broadcast_to(values["carbon_price"][:, None], T.shape)
    emissions = E.reshape(periods, -1, count).sum(axis=1) * CO2_PER_CARBON
    paths = np.array([price, emissions, T, spent / people.sum(axis=1)[:, None]])
    welfare, cost = np.where(collapsed, np.nan, [welfare, cost])
    return Outcomes(
        status=["simulated"] * count,
        message=messages,
        numbers=np.column_stack([welfare, T.max(axis=0), price[FIRST_FREE], cost]),
        periods=np.full(count, periods),
        years=np.tile(shape.years, count),
        paths=paths.T.reshape(-1, len(paths)),
    )

"""How consumption, damage and abatement cost fall on the income groups of a region."""

from collections.abc import Sequence

import pyomo.core as pyo

from niceiam.equations.declare import Model, Term, Values, add_parameters, equation
from niceiam.equations.economy import per_head_consumed
from niceiam.equations.transfers import Consumption

UNIT = "thousand USD/yr a head"


def incidence(shares: Sequence[Term], elasticity: Term) -> list[Term]:
    """Each group's part of a burden, proportional to income^elasticity: Dennig et al., eq. 6."""
    weights = [q**elasticity for q in shares]
    total = sum(weights)
    return [weight / total for weight in weights]


def add_incidence(m: Model, values: Values) -> None:
    """What each group has or bears, as a multiple of the regional mean."""
    add_parameters(
        m,
        values,
        income_share=("q", m.regions, m.groups),
        damage_elasticity=("xi",),
        abatement_cost_elasticity=("omega",),
    )

    def weights(elasticity: Term) -> pyo.Expression:
        by_group = {
            (r, j): len(m.groups) * part
            for r in m.regions
            for j, part in enumerate(incidence(list(m.income_share[r, :]), elasticity), start=1)
        }
        return pyo.Expression(m.regions, m.groups, initialize=by_group)

    m.income_weight = weights(1)
    m.damage_weight = weights(m.damage_elasticity)
    m.cost_weight = weights(m.abatement_cost_elasticity)

    @equation(m, "mean_before_costs", m.years, m.regions, unit=UNIT)
    def consumption_before_costs(m: Model, t: int, r: str) -> Term:
        return per_head_consumed(m, t, r, lambda t: m.gross_output[t, r])

    @equation(m, "mean_damage", m.years, m.regions, unit=UNIT)
    def consumption_lost_to_damage(m: Model, t: int, r: str) -> Term:
        return per_head_consumed(m, t, r, lambda t: m.damage[t, r])

    @equation(m, "mean_abatement_cost", m.years, m.regions, unit=UNIT)
    def consumption_lost_to_abatement(m: Model, t: int, r: str) -> Term:
        Lambda, Q = m.abatement_cost_share, m.gross_output
        return per_head_consumed(m, t, r, lambda t: Lambda[t, r] * Q[t, r])


def after_costs(m: Model) -> Consumption:
    """A group's consumption before any transfer: Dennig et al. (2015), eqs. 4 and 5."""
    return lambda t, r, j: (
        m.income_weight[r, j] * m.mean_before_costs[t, r]
        - m.damage_weight[r, j] * m.mean_damage[t, r]
        - m.cost_weight[r, j] * m.mean_abatement_cost[t, r]
    )


def add_group_consumption(m: Model, c: Consumption, floor: Term) -> None:
    """What each group has in the end."""

    @equation(m, "consumption", m.years, m.regions, m.groups, unit=UNIT, bounds=(floor, None))
    def group_consumption(m: Model, t: int, r: str, j: int) -> Term:
        return c(t, r, j)


def add_world_consumption(m: Model, least: float) -> None:
    """The total over all groups, for a model that bounds it."""

    @equation(m, "world_consumption", m.years, unit="trillion USD/yr", bounds=(least, None))
    def total_consumption(m: Model, t: int) -> Term:
        L, N = m.population, len(m.groups)
        return sum(L[t, r] / N * m.consumption[t, r, j] for r in m.regions for j in m.groups)

"""Discounted utilitarian welfare."""

from collections.abc import Sequence

import pyomo.core as pyo

from niceiam.equations.declare import Model, Rule, Term, Values, add_parameters


def constant_discounting(m: Model, values: Values) -> Rule:
    add_parameters(m, values, time_preference=("rho, per year",))
    return lambda t: (1 + m.time_preference) ** (m.years.first() - t)


def given_discounting(m: Model, values: Values) -> Rule:
    add_parameters(m, values, discount_factor=("R", m.years))
    return lambda t: m.discount_factor[t]


def total_utility(m: Model, values: Values, logarithmic: bool) -> Rule:
    """The utility of all people in a year and region; `logarithmic` where eta is 1."""
    add_parameters(m, values, inequality_aversion=("eta",))
    return lambda t, r: _utility(m, t, r, m.inequality_aversion, logarithmic)


def equivalent_utility(m: Model, values: Values, logarithmic: bool, geometric: bool) -> Rule:
    """The same with aversion gamma between people: Anthoff and Emmerling (2019).

    Everyone counts as having the world's equally distributed equivalent, which is the `geometric`
    mean where gamma is 1.
    """
    add_parameters(m, values, inequality_aversion=("eta",), regional_inequality_aversion=("gamma",))
    eta, gamma, L = m.inequality_aversion, m.regional_inequality_aversion, m.population

    @m.Expression(m.years, doc="thousand USD/yr a head")
    def equivalent_consumption(m: Model, t: int) -> Term:
        mean = sum(_utility(m, t, r, gamma, geometric) for r in m.regions) / sum(L[t, :])
        return pyo.exp(mean) if geometric else ((1 - gamma) * mean) ** (1 / (1 - gamma))

    return lambda t, r: _isoelastic(L[t, r], [m.equivalent_consumption[t]], eta, logarithmic)


def _utility(m: Model, t: int, r: str, aversion: Term, logarithmic: bool) -> Term:
    by_group = [m.consumption[t, r, j] for j in m.groups]
    return _isoelastic(m.population[t, r] / len(by_group), by_group, aversion, logarithmic)


def _isoelastic(
    people: Term, consumption: Sequence[Term], aversion: Term, logarithmic: bool
) -> Term:
    """The utility of so many `people` at each level of `consumption`."""
    if logarithmic:
        return people * sum(pyo.log(c) for c in consumption)
    power = 1 - aversion
    return people / power * sum(c**power for c in consumption)


def add_welfare(m: Model, R: Rule, U: Rule) -> None:
    """Dennig et al. (2015), eq. 1, from the second period on."""
    total = sum(R(t) * sum(U(t, r) for r in m.regions) for t in list(m.years)[1:])
    m.welfare = pyo.Objective(expr=total, sense=pyo.maximize)


def add_weighted_welfare(m: Model, values: Values, R: Rule, U: Rule) -> None:
    """Nordhaus's form: all periods, weighted, and shifted to read roughly as trillions of USD."""
    add_parameters(
        m,
        values,
        welfare_weight=("", m.years, m.regions),
        utility_shift=("a head",),
        welfare_offset=("",),
    )
    w, L, shift = m.welfare_weight, m.population, m.utility_shift
    total = sum(
        R(t) * sum(w[t, r] * (U(t, r) + L[t, r] * shift) for r in m.regions) for t in m.years
    )
    m.welfare = pyo.Objective(expr=total + m.welfare_offset, sense=pyo.maximize)

"""Discounted utilitarian welfare."""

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
    power = 1 - m.inequality_aversion

    def rule(t: int, r: str) -> Term:
        people = m.population[t, r] / len(m.groups)
        if logarithmic:
            return people * sum(pyo.log(m.consumption[t, r, j]) for j in m.groups)
        return people / power * sum(m.consumption[t, r, j] ** power for j in m.groups)

    return rule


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

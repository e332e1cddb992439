"""Discounted utilitarian welfare."""

import pyomo.environ as pyo

from niceiam.equations.declare import Model, Term, Values, add_parameters


def add_welfare(m: Model, values: Values, logarithmic: bool) -> None:
    """Dennig et al. (2015), eq. 1, from the second period on; `logarithmic` where eta is 1."""
    add_parameters(m, values, time_preference=("rho, per year",), inequality_aversion=("eta",))
    power = 1 - m.inequality_aversion

    def total_utility(t: int, r: str) -> Term:
        people = m.population[t, r] / len(m.groups)
        if logarithmic:
            return people * sum(pyo.log(m.consumption[t, r, j]) for j in m.groups)
        return people / power * sum(m.consumption[t, r, j] ** power for j in m.groups)

    @m.Objective(sense=pyo.maximize)
    def welfare(m: Model) -> Term:
        start, *years = m.years
        rho = m.time_preference
        return sum(
            (1 + rho) ** (start - t) * sum(total_utility(t, r) for r in m.regions) for t in years
        )

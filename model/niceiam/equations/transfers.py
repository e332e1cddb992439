"""Transfers of consumption between groups and between regions.

Each function adds what its rule needs to the model, and returns the rule: from a group's
consumption before the transfer to its consumption after.
"""

from collections.abc import Callable, Collection
from typing import TypeAlias

from niceiam.equations.declare import Model, Term, Values, add_parameters, equation

Transfer: TypeAlias = Callable[[int, str, int, Term], Term]  # year, region, group, consumption


def flat_tax(m: Model, values: Values) -> Transfer:
    """A proportional tax, returned in equal sums at home: Dennig et al. (2015), eqs. 7 and 8."""
    add_parameters(m, values, flat_tax=("tau",))
    tau = m.flat_tax
    return lambda t, r, j, c: (1 - tau) * c + tau * m.mean_consumption[t, r]


def aid(m: Model, values: Values, donors: Collection[str]) -> Transfer:
    """A levy in the donor regions, shared equally elsewhere: Dennig et al., eqs. 9 and 10."""
    add_parameters(m, values, aid_rate=("alpha",))
    alpha, L = m.aid_rate, m.population

    @equation(m, "aid_received", m.years, unit="thousand USD/yr a head")
    def aid_budget(m: Model, t: int) -> Term:
        Omega = alpha * sum(m.mean_consumption[t, r] * L[t, r] for r in m.regions if r in donors)
        return Omega / sum(L[t, r] for r in m.regions if r not in donors)

    return lambda t, r, j, c: (1 - alpha) * c if r in donors else c + m.aid_received[t]

"""Damage from warming."""

from niceiam.equations.declare import Model, Term, Values, add_parameters, equation


def add_damages(m: Model, values: Values) -> None:
    """Damage quadratic in warming: Dennig et al. (2015), eqs. 13 and 15."""
    add_parameters(
        m, values, damage_linear=("per C", m.regions), damage_quadratic=("per C^2", m.regions)
    )

    @equation(m, "damage_ratio", m.years, m.regions, unit="D")
    def damages(m: Model, t: int, r: str) -> Term:
        T = m.temperature[t]
        return m.damage_linear[r] * T + m.damage_quadratic[r] * T**2

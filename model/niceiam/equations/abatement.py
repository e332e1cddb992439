"""Abatement, its cost, and the emissions that remain."""

from niceiam.equations.declare import Model, Term, Values, add_parameters, equation


def add_abatement_cost(m: Model, values: Values) -> None:
    """A cost whose margin rises with the abatement rate, up to the backstop price."""
    add_parameters(
        m,
        values,
        abatement_exponent=("theta",),
        backstop_price=("b, USD a tonne", m.years, m.regions),
        intensity=("sigma, Gt per trillion USD", m.years, m.regions),
    )

    @equation(m, "abatement_cost_share", m.years, m.regions, unit="share of gross output")
    def abatement_cost(m: Model, t: int, r: str) -> Term:
        b, sigma, theta = m.backstop_price[t, r], m.intensity[t, r], m.abatement_exponent
        return b / 1000 * sigma / theta * m.abatement_rate[t, r] ** theta


def marginal_cost(backstop: Term, mu: Term, theta: Term) -> Term:
    """The carbon price at which a region chooses the abatement rate `mu`."""
    return backstop * mu ** (theta - 1)


def rate_at_price(backstop: Term, price: Term, theta: Term) -> Term:
    """The inverse of `marginal_cost`; above 1 where the price exceeds the backstop."""
    return (price / backstop) ** (1 / (theta - 1))


def add_emissions(m: Model, values: Values) -> None:
    """Industrial emissions of each region, and the world's total with land use."""
    add_parameters(m, values, land_emissions=("Gt/yr", m.years))

    @equation(m, "industrial_emissions", m.years, m.regions, unit="Gt/yr")
    def emissions(m: Model, t: int, r: str) -> Term:
        sigma, mu, Q = m.intensity[t, r], m.abatement_rate[t, r], m.gross_output[t, r]
        return sigma * (1 - mu) * Q

    @equation(m, "world_emissions", m.years, unit="Gt/yr")
    def total_emissions(m: Model, t: int) -> Term:
        return sum(m.industrial_emissions[t, r] for r in m.regions) + m.land_emissions[t]

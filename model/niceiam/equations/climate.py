"""Carbon in three reservoirs, its forcing, and warming of the air and the deep ocean."""

from math import log

import pyomo.core as pyo

from niceiam.equations.declare import Model, Rule, Term, Values, add_parameters, equation
from niceiam.equations.economy import POSITIVE

RESERVOIRS = ("air", "upper_ocean", "deep_ocean")


def add_carbon_cycle(m: Model, values: Values, given_periods: int) -> None:
    """M[t+1] = M[t] Phi + emissions; the first `given_periods` are data."""
    m.reservoirs = pyo.Set(initialize=RESERVOIRS)
    m.given_years = pyo.Set(initialize=list(m.years)[:given_periods])
    add_parameters(
        m,
        values,
        start_carbon=("GtC", m.given_years, m.reservoirs),
        air_to_upper_ocean=("share a period",),
        upper_ocean_to_air=("share a period",),
        upper_to_deep_ocean=("share a period",),
        deep_to_upper_ocean=("share a period",),
    )

    @equation(m, "carbon", m.years, m.reservoirs, unit="GtC", stock=True, bounds=(POSITIVE, None))
    def carbon_cycle(m: Model, t: int, reservoir: str) -> Term:
        if t in m.given_years:
            return m.start_carbon[t, reservoir]
        return carbon_after(m, t - m.step)[reservoir]


def carbon_after(m: Model, t: int) -> dict[str, Term]:
    """The stocks that period t leaves to the next."""
    air, upper, deep = (m.carbon[t, reservoir] for reservoir in RESERVOIRS)
    absorbed = m.air_to_upper_ocean * air - m.upper_ocean_to_air * upper
    sunk = m.upper_to_deep_ocean * upper - m.deep_to_upper_ocean * deep
    return {
        "air": air - absorbed + m.step / m.per_carbon * m.world_emissions[t],
        "upper_ocean": upper + absorbed - sunk,
        "deep_ocean": deep + sunk,
    }


def mid_period_carbon(m: Model, t: int) -> Term:
    """NICE's airborne carbon: the mean of this period's stock and the next, if there is one."""
    following = min(t + m.step, m.years.last())
    return (m.carbon[t, "air"] + m.carbon[following, "air"]) / 2 + 1e-6


def mid_period_carbon_to_the_end(m: Model, t: int) -> Term:
    """RICE's: the same, but the last period too looks ahead, to the stock that it would leave."""
    if t < m.years.last():
        return mid_period_carbon(m, t)
    return (m.carbon[t, "air"] + carbon_after(m, t)["air"]) / 2 + 1e-6


def current_carbon(m: Model, t: int) -> Term:
    """DICE's: the stock at the start of the period."""
    return m.carbon[t, "air"]


def add_forcing(m: Model, values: Values, airborne: Rule, further: Rule | None = None) -> None:
    """Forcing rises by a constant with each doubling of the carbon `airborne(m, t)`."""
    add_parameters(
        m,
        values,
        forcing_of_doubling=("W/m2",),
        preindustrial_carbon=("GtC",),
        other_forcing=("W/m2", m.years),
    )

    @equation(m, "forcing", m.years, unit="W/m2")
    def radiative_forcing(m: Model, t: int) -> Term:
        doublings = pyo.log(airborne(m, t) / m.preindustrial_carbon) / log(2)
        F = m.forcing_of_doubling * doublings + m.other_forcing[t]
        return F + further(m, t) if further else F


def add_temperature(
    m: Model, values: Values, bounds: tuple[Term, Term] | Rule | None = None
) -> None:
    """Two boxes: the air warms towards its equilibrium, and loses heat to the deep ocean."""
    add_parameters(
        m,
        values,
        climate_sensitivity=("C for doubled CO2",),
        temperature_adjustment=("C per W/m2, a period",),
        ocean_heat_loss=("W/m2 per C",),
        ocean_heat_gain=("share a period",),
        start_temperature=("C", m.given_years),
        start_ocean_temperature=("C",),
    )

    @equation(m, "temperature", m.years, unit="C", stock=True, bounds=bounds)
    def temperature_change(m: Model, t: int) -> Term:
        if t in m.given_years:
            return m.start_temperature[t]
        T, T_ocean = m.temperature[t - m.step], m.ocean_temperature[t - m.step]
        feedback = m.forcing_of_doubling / m.climate_sensitivity
        imbalance = m.forcing[t] - feedback * T - m.ocean_heat_loss * (T - T_ocean)
        return T + m.temperature_adjustment * imbalance

    @equation(m, "ocean_temperature", m.years, unit="C", stock=True)
    def ocean_temperature_change(m: Model, t: int) -> Term:
        if t == m.years.first():
            return m.start_ocean_temperature
        T, T_ocean = m.temperature[t - m.step], m.ocean_temperature[t - m.step]
        return T_ocean + m.ocean_heat_gain * (T - T_ocean)

"""DFAIR, the climate of DICE-2023: carbon sinks that saturate, and two thermal boxes."""

from math import log

import pyomo.core as pyo

from niceiam.equations.abatement import world_abatement
from niceiam.equations.declare import (
    Model,
    Rule,
    Term,
    Values,
    add_parameters,
    equation,
    limit,
    minimum,
)
from niceiam.equations.economy import POSITIVE

FASTEST, SLOWEST = 0.1, 100  # the bounds of the decay scale
CO2_PER_CARBON = 3.667  # the original's factor here; its cumulative emissions use 3.666


def add_carbon_pools(m: Model, values: Values, saturating: bool) -> None:
    """Four pools decay more slowly, by the factor `decay_scale`, as sinks fill and warm.

    Past the factor's upper bound the original has no solution. With `saturating`, it stays there.
    """
    m.pools, m.reservoirs = pyo.Set(initialize=range(4)), pyo.Set(initialize=["air"])
    add_parameters(
        m,
        values,
        pool_share=("of emissions", m.pools),
        pool_lifetime=("tau, years", m.pools),
        start_pool=("GtC", m.pools),
        start_airborne_carbon=("GtC",),
        preindustrial_response=("years",),
        response_to_sinks=("years/GtC",),
        response_to_warming=("years/C",),
    )
    # The impulse response is nearly linear in the logarithm, which suits the solver.
    bounds = (log(FASTEST), log(2 * SLOWEST if saturating else SLOWEST))
    m.log_decay_scale = pyo.Var(m.years, bounds=bounds, initialize=0)
    m.implied = {"log_decay_scale": "impulse_response"}

    @equation(m, "decay_scale", m.years, unit="alpha")
    def decay(m: Model, t: int) -> Term:
        return pyo.exp(m.log_decay_scale[t])

    def airborne_years(alpha: Term, i: int, years: int) -> Term:
        """For how many of the next `years` a tonne emitted stays in pool i."""
        tau = alpha * m.pool_lifetime[i]
        return m.pool_share[i] * tau * (1 - pyo.exp(-years / tau))

    @limit(m, m.years)
    def impulse_response(m: Model, t: int) -> Term:
        in_sinks = m.cumulative_emissions[t] - (m.carbon[t, "air"] - m.preindustrial_carbon)
        slowing = m.response_to_sinks * in_sinks + m.response_to_warming * m.temperature[t]
        response = m.preindustrial_response + slowing
        if saturating:
            response = minimum(response, sum(airborne_years(SLOWEST, i, 100) for i in m.pools))
        return (
            sum(airborne_years(m.decay_scale[t], i, 100) for i in m.pools) - response
        ) / 100 == 0

    @equation(m, "pool", m.years, m.pools, unit="GtC", stock=True)
    def carbon_cycle(m: Model, t: int, i: int) -> Term:
        if t == m.years.first():
            return m.start_pool[i]
        left = pyo.exp(-m.step / (m.decay_scale[t] * m.pool_lifetime[i])) * m.pool[t - m.step, i]
        return (
            left
            + airborne_years(m.decay_scale[t], i, m.step) * m.world_emissions[t] / CO2_PER_CARBON
        )

    @equation(m, "carbon", m.years, m.reservoirs, unit="GtC", stock=True, bounds=(POSITIVE, None))
    def airborne_carbon(m: Model, t: int, reservoir: str) -> Term:
        if t == m.years.first():
            return m.start_airborne_carbon
        return m.preindustrial_carbon + sum(m.pool[t, :])


def other_gases(m: Model, values: Values) -> Rule:
    """The forcing of gases other than CO2, which are abated at the same rate."""
    add_parameters(
        m,
        values,
        other_gas_emissions=("GtCO2e/yr", m.years),
        start_other_gas_forcing=("W/m2",),
        other_gas_potency=("W/m2 per GtCO2e/yr",),
        other_gas_persistence=("share a period",),
    )

    @equation(m, "other_gas_forcing", m.years, unit="W/m2", stock=True)
    def other_gas_cycle(m: Model, t: int) -> Term:
        if t == m.years.first():
            return m.start_other_gas_forcing
        last = t - m.step
        emitted = m.other_gas_emissions[last] * (1 - world_abatement(m, last))
        return m.other_gas_persistence * m.other_gas_forcing[last] + m.other_gas_potency * emitted

    return lambda m, t: m.other_gas_forcing[t]


def add_thermal_boxes(m: Model, values: Values, bounds: tuple[Term, Term] | None) -> None:
    """Warming is the sum of a slow and a fast box, each nearing its own equilibrium."""
    m.boxes = pyo.Set(initialize=["slow", "fast"])
    add_parameters(
        m,
        values,
        box_response=("C per W/m2", m.boxes),
        box_timescale=("years", m.boxes),
        start_box=("C", m.boxes),
        start_temperature=("C",),
    )

    @equation(m, "box", m.years, m.boxes, unit="C", stock=True)
    def box_change(m: Model, t: int, box: str) -> Term:
        if t == m.years.first():
            return m.start_box[box]
        kept = pyo.exp(-m.step / m.box_timescale[box])
        return kept * m.box[t - m.step, box] + (1 - kept) * m.box_response[box] * m.forcing[t]

    @equation(m, "temperature", m.years, unit="C", stock=True, bounds=bounds)
    def temperature_change(m: Model, t: int) -> Term:
        return m.start_temperature if t == m.years.first() else sum(m.box[t, :])

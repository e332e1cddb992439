"""The sea level of RICE-2010, in metres, from four sources. The numbers are the spreadsheet's."""

import pyomo.core as pyo

from niceiam.equations.declare import Model, Term, Values, add_parameters, equation

ANTARCTIC_THRESHOLD = 3.0  # C


def add_sea_level(m: Model, values: Values) -> None:
    """Antarctica's melt jumps where warming reaches `jump_at`, which the solver may move."""
    add_parameters(m, values, jump_at=("C", m.years))
    start = m.years.first()

    def before(source: pyo.Var, t: int, initial: float = 0) -> Term:
        return initial if t == start else source[t - m.step]

    @equation(m, "sea_expansion", m.years, unit="m", stock=True)
    def thermal_expansion(m: Model, t: int) -> Term:
        H = before(m.sea_expansion, t, 0.09206669366420601)
        return H + 0.024076141150722 * (0.5 * m.temperature[t] - H)

    @equation(m, "sea_glaciers", m.years, unit="m", stock=True)
    def glacier_melt(m: Model, t: int) -> Term:
        G = before(m.sea_glaciers, t)
        return G + 0.008 * (1 - G / 0.26) * (m.temperature[t] + (1 if t == start else 0))

    @equation(m, "sea_greenland", m.years, unit="m", stock=True)
    def greenland_melt(m: Model, t: int) -> Term:
        period, N = (t - start) // m.step, before(m.sea_greenland, t)
        if period < 2:
            return N + 0.006
        ice_left = 1 if period == 2 else 1 - N / 7.3
        return N + (0.6 + 1.11860081578514 * m.temperature[t]) * ice_left / 100

    @equation(m, "sea_antarctica", m.years, unit="m", stock=True)
    def antarctic_melt(m: Model, t: int) -> Term:
        T = m.temperature[t]
        snowfall = -0.6004071852365326 * 1.3 * T
        discharge = 2.22542020899689 * (T - ANTARCTIC_THRESHOLD)
        trend = 0.7703327893280344 if t <= 2105 else 0.21
        millimetres_a_year = pyo.Expr_if(m.jump_at[t] > T, snowfall, discharge) + trend
        return before(m.sea_antarctica, t) + millimetres_a_year / 100

    @equation(m, "sea_level", m.years, unit="m", stock=True)
    def sea_level_rise(m: Model, t: int) -> Term:
        return m.sea_expansion[t] + m.sea_glaciers[t] + m.sea_greenland[t] + m.sea_antarctica[t]

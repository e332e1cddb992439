"""Values of welfare and of the social cost that are each allowed, but not together."""

from collections.abc import Iterator, Mapping
from typing import Any

REGIONAL_AVERSION = "welfare.regional_inequality_aversion"
NEEDS_POPULATION = (
    "a regional inequality aversion other than welfare.inequality_aversion replaces Negishi "
    f"weights. Set welfare.weights to population, or unset {REGIONAL_AVERSION}."
)


def conflicts(values: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    """The key to blame for each conflict, and the problem. An absent key conflicts with none."""
    if values.get("welfare.weights") == "negishi":
        gamma = values.get(REGIONAL_AVERSION)
        if gamma is not None and gamma != values.get("welfare.inequality_aversion", gamma):
            yield REGIONAL_AVERSION, NEEDS_POPULATION
        if values.get("welfare.time_preference") == 0:
            yield (
                "welfare.time_preference",
                "with Negishi weights the last period stands for all later ones, whose sum is "
                "infinite without discounting. Write a time preference above 0, "
                "or set welfare.weights to population.",
            )
    if values.get("scc.method") == "equity_weighted":
        if values.get("policy.kind") == "robust":
            yield (
                "scc.method",
                "equity weights need one run, and a robust policy has many. "
                "Choose another method, or another policy.kind.",
            )
        pulse, end = values.get("scc.pulse_year"), values.get("end_year")
        if pulse and end and pulse >= end:
            yield (
                "scc.pulse_year",
                f"the pulse of {pulse} is not before end_year, {end}, so its damage falls outside "
                "the run. Choose an earlier pulse or a later end.",
            )

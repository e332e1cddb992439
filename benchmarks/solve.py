"""The everyday commands, from typing them to the answer, against importing the libraries."""

import sys
from collections.abc import Iterator

from benchmarks.harness import NICEIAM, Command, Measure, median_seconds, ratio

SCENARIO = "dennig2015/xi-0"


def measures() -> Iterator[Measure]:
    imports, solve, usage, check = median_seconds(
        Command(sys.executable, "-c", "import pyomo.environ, pandas, casadi, openpyxl"),
        Command(NICEIAM, "solve", SCENARIO),
        Command(NICEIAM, "--help"),
        Command(NICEIAM, "check", SCENARIO),
    )
    yield ratio("solve xi-0 / import libraries", solve, imports, at_most=3)
    yield ratio("--help / import libraries", usage, imports, at_most=0.5)
    yield ratio("check xi-0 / import libraries", check, imports, at_most=0.5)

    watched = Command(NICEIAM, "solve", SCENARIO, watch=True)
    watched()
    yield Measure("solve xi-0, peak memory", watched.peak_mb, at_most=600, unit=" MB")

"""The main job, from typing the command to the finished workbook."""

import sys
from collections.abc import Iterator

from benchmarks.harness import NICEIAM, Command, Measure, time_ratio


def measures() -> Iterator[Measure]:
    solve = Command(NICEIAM, "solve", "dennig2015/xi-0")
    imports = Command(sys.executable, "-c", "import pyomo.environ, pandas, casadi, openpyxl")
    yield time_ratio("solve xi-0 / import libraries", solve, imports, target=6)
    yield Measure("solve xi-0, peak memory", solve.peak_mb, target=600, unit=" MB")

"""A whole paper, against one of its scenarios."""

from collections.abc import Iterator

from benchmarks.harness import NICEIAM, Command, Measure, time_ratio


def measures() -> Iterator[Measure]:
    reproduce = Command(NICEIAM, "reproduce", "dennig2015")
    solve = Command(NICEIAM, "solve", "dennig2015/xi-0")
    yield time_ratio("reproduce dennig2015 / solve xi-0", reproduce, solve, target=12, repeats=3)

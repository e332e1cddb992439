"""A whole paper, against one of its scenarios."""

from collections.abc import Iterator

from benchmarks.harness import NICEIAM, Command, Measure, median_seconds, ratio


def measures() -> Iterator[Measure]:
    reproduce = Command(NICEIAM, "reproduce", "dennig2015")
    solve = Command(NICEIAM, "solve", "dennig2015/xi-0")
    times = median_seconds(reproduce, solve, repeats=3, warm=False)
    yield ratio("reproduce dennig2015 / solve xi-0", *times, at_most=12)

"""The other models' commands, against that of NICE."""

from collections.abc import Iterator

from benchmarks.harness import NICEIAM, Command, Measure, median_seconds, ratio


def measures() -> Iterator[Measure]:
    names = "dennig2015/xi-0", "dice2016r/optimal", "rice2010/optimal"
    nice, dice, rice = median_seconds(*(Command(NICEIAM, "solve", n) for n in names), repeats=3)
    yield ratio("solve dice2016r/optimal / solve xi-0", dice, nice, at_most=1)
    yield ratio("solve rice2010/optimal / solve xi-0", rice, nice, at_most=2)

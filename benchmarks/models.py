"""The other models' commands, against that of NICE."""

from collections.abc import Iterator

from benchmarks.harness import NICEIAM, Command, Measure, time_ratio


def measures() -> Iterator[Measure]:
    nice = Command(NICEIAM, "solve", "dennig2015/xi-0")
    for name, target in {"dice2016r/optimal": 1, "rice2010/optimal": 2}.items():
        yield time_ratio(
            f"solve {name} / solve xi-0", Command(NICEIAM, "solve", name), nice, target
        )

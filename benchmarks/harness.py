"""Time jobs against each other in one run, so that the ratio holds on any machine."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

NICEIAM = Path(sys.executable).with_name("niceiam")


@dataclass(frozen=True)
class Measure:
    """A figure that must not exceed its target."""

    name: str
    value: float
    target: float
    unit: str = "×"
    detail: str = ""

    @property
    def met(self) -> bool:
        return self.value <= self.target


class Command:
    """A job that runs a program in an empty folder, and remembers its peak memory."""

    def __init__(self, *arguments: str | Path) -> None:
        self.arguments = arguments
        self.peak_mb = 0.0

    def __call__(self) -> None:
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
            process = subprocess.Popen(self.arguments, cwd=folder, stdout=log, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                log.seek(0)
                command = " ".join(map(str, self.arguments))
                sys.exit(f"{command} failed:\n{log.read().decode(errors='replace')}")
        peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        self.peak_mb = max(self.peak_mb, peak_bytes / 1e6)


def time_ratio(
    name: str,
    job: Callable[[], object],
    baseline: Callable[[], object],
    target: float,
    repeats: int = 5,
) -> Measure:
    """The ratio of median times. The two take turns, so that other load slows both alike."""
    rounds = [(_seconds(job), _seconds(baseline)) for _ in range(1 + repeats)]
    # The first round only fills the caches.
    ours, theirs = (median(times) for times in zip(*rounds[1:], strict=True))
    return Measure(name, ours / theirs, target, detail=f"{ours:.3g} s / {theirs:.3g} s")


def _seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start

"""Time jobs against each other in one run, so that the ratio holds on any machine."""

import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from statistics import median
from typing import Any

import psutil

NICEIAM = Path(sys.executable).with_name("niceiam")
SAME = 1e-9  # welfares closer than this, relatively, differ by the solver's tolerance alone


@dataclass(frozen=True)
class Measure:
    """A figure and its target, if it has one. With a wrong answer, no figure counts."""

    name: str
    value: float
    at_most: float | None = None
    at_least: float | None = None
    unit: str = "×"
    detail: str = ""
    right: bool = True

    @property
    def target(self) -> str:
        limits = {"≤": self.at_most, "≥": self.at_least}
        return " ".join(f"{sign} {x:g}{self.unit}" for sign, x in limits.items() if x is not None)

    @property
    def met(self) -> bool:
        return (
            self.right
            and (self.at_most is None or self.value <= self.at_most)
            and (self.at_least is None or self.value >= self.at_least)
        )

    @property
    def verdict(self) -> str:
        if not self.right:
            return "WRONG ANSWER"
        return "MISSED" if not self.met else "met" if self.target else ""


def ratio(name: str, over: float, under: float, of: str = "s", note: str = "", **rest) -> Measure:
    return Measure(name, over / under, detail=f"{over:.3g} {of} / {under:.3g} {of}{note}", **rest)


class Command:
    """A job that runs a program in an empty folder.

    It keeps the text of the result file named `keep`. With `watch`, it samples the resident memory
    of the program and all its descendants, which costs a little of a second core.
    """

    def __init__(self, *arguments: str | Path, keep: str = "", watch: bool = False) -> None:
        self.arguments, self.keep, self.watch = arguments, keep, watch
        self.kept = ""
        self.peak_mb = 0.0

    def __call__(self) -> None:
        with tempfile.TemporaryDirectory() as folder, tempfile.TemporaryFile() as log:
            with subprocess.Popen(self.arguments, cwd=folder, stdout=log, stderr=log) as process:
                if self.watch:
                    threading.Thread(target=self._sample, args=[process], daemon=True).start()
                process.wait()
            if process.returncode:
                log.seek(0)
                command = " ".join(map(str, self.arguments))
                sys.exit(f"{command} failed:\n{log.read().decode(errors='replace')}")
            if self.keep:
                [file] = Path(folder).glob(f"results/*/{self.keep}")
                self.kept = file.read_text(encoding="utf-8-sig")

    def _sample(self, process: subprocess.Popen) -> None:
        while process.returncode is None:
            with suppress(psutil.NoSuchProcess):
                root = psutil.Process(process.pid)
                tree = [root, *root.children(recursive=True)]
                self.peak_mb = max(self.peak_mb, sum(p.memory_info().rss for p in tree) / 1e6)
            time.sleep(0.05)


def median_seconds(*jobs: Callable[[], object], repeats: int = 5, warm: bool = True) -> list[float]:
    """Each job's median time. They take turns, so that other load slows all alike."""
    rounds = [[_timed(job)[0] for job in jobs] for _ in range(warm + repeats)]
    return [median(times) for times in zip(*rounds[warm:], strict=True)]


def in_turns(items: Iterable, *jobs: Callable[[Any], Any]) -> list[tuple[float, list]]:
    """Each job's total time, and its answers, when they take turns on each item."""
    rounds = [[_timed(job, item) for job in jobs] for item in items]
    return [
        (sum(seconds for seconds, _ in runs), [answer for _, answer in runs])
        for runs in zip(*rounds, strict=True)
    ]


def _timed(job: Callable, *arguments: object) -> tuple[float, Any]:
    start = time.perf_counter()
    answer = job(*arguments)
    return time.perf_counter() - start, answer

"""The solve command."""

import traceback
from contextlib import suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from threading import Thread
from typing import TYPE_CHECKING, Annotated

import typer

from niceiam.cli import BAD_INPUT, INTERRUPTED, SOLVE_FAILED, console
from niceiam.cli.failures import keep_log
from niceiam.cli.options import Out, Settings
from niceiam.errors import InputError, SolveError
from niceiam.interrupts import interruptible

if TYPE_CHECKING:
    from niceiam.scenario import Scenario


def solve(
    sources: Annotated[
        list[str],
        typer.Argument(metavar="SCENARIO", help="YAML files, or names from 'niceiam list'."),
    ],
    settings: Settings = None,
    out: Out = Path("results"),
    solver: Annotated[
        str,
        typer.Option(metavar="NAME", help="embedded, idaes, or the path of an ipopt program."),
    ] = "embedded",
) -> None:
    """Solve scenarios, and write a workbook and tables for each."""
    sources = list(dict.fromkeys(sources))
    out = out.expanduser()
    scenarios = _load(sources, settings or [], out)
    codes = dict.fromkeys(sources, BAD_INPUT)
    for source, scenario in scenarios.items():
        try:
            codes[source] = _run(scenario, out, solver)
        except KeyboardInterrupt:
            console.error(f"Interrupted during {source}. Runs that had finished are kept.")
            raise typer.Exit(INTERRUPTED) from None
    failed = [source for source, code in codes.items() if code]
    if failed and len(sources) > 1:
        console.error(f"{len(failed)} of {len(sources)} scenarios failed: {', '.join(failed)}")
    raise typer.Exit(max(codes.values()))


def _load(sources: list[str], settings: list[str], out: Path) -> "dict[str, Scenario]":
    """The scenarios that can be run and saved. Faults in the others are shown before any solve."""
    from niceiam.output.files import check_folder, subfolder
    from niceiam.scenario import load_scenario, parse_overrides

    overrides = parse_overrides(settings)
    check_folder(out)
    scenarios = {}
    owners: dict[str, str] = {}
    for source in sources:
        try:
            scenario = load_scenario(source, overrides)
            folder = subfolder(out, scenario.name)
            check_folder(folder)
            # Windows and macOS take names that differ only in case for the same folder.
            owner = owners.setdefault(scenario.name.casefold(), source)
            if owner != source:
                raise InputError(
                    f"{source} is skipped: its results would replace those of {owner} in {folder}. "
                    "Rename one of them, or solve it with another --out."
                )
            scenarios[source] = scenario
        except InputError as fault:
            console.error(str(fault))
    return scenarios


def _run(scenario: "Scenario", out: Path, solver: str) -> int:
    """Solve, save and show one scenario, and return its exit code."""
    log = out / f"{scenario.name}.failed.log"
    try:
        with interruptible() as stop_if_asked, console.progress(scenario.name) as report:
            from niceiam import run

            def step(message: str) -> None:
                stop_if_asked()
                report(message)
                if message == "differentiating":
                    _load_writers()

            result = run.solve(scenario, solver=solver, progress=step)
            step("writing the results")
            from niceiam.cli.overview import print_overview
            from niceiam.output.run_files import save_run

            saved = save_run(result, out)
    except InputError as fault:
        console.error(f"{scenario.name}: {fault}")
        return BAD_INPUT
    except SolveError as fault:
        console.error(f"{scenario.name}: {fault}{keep_log(log, fault.log)}")
        return SOLVE_FAILED
    except Exception as fault:  # A defect of ours must not cost the user the other scenarios.
        where = keep_log(log, traceback.format_exc())
        console.error(f"{scenario.name}: a fault in niceiam itself, {fault!r}{where}")
        return SOLVE_FAILED
    with suppress(OSError):
        log.unlink()
    print_overview(result)
    if saved.warning:
        console.warn(saved.warning)
    console.say(f"Results: {saved.folder / 'results.xlsx'}")
    return 0


@cache
def _load_writers() -> None:
    """Import pandas and the workbook writer on another core, while CasADi has this one."""
    Thread(target=import_module, args=["niceiam.output.run_files"]).start()

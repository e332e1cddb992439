"""The files of one run."""

import json
from pathlib import Path
from typing import Any

import pandas as pd

from niceiam.output.columns import COLUMNS, describe
from niceiam.output.files import Saved, replace_files, subfolder
from niceiam.output.result import Result
from niceiam.output.tables import csv_bytes
from niceiam.output.workbook import Chart, Section, Workbook

_KEYS = ("year", "region", "group")
_CHARTED = ("carbon_price_usd_per_tco2", "industrial_emissions_gtco2", "temperature_c")


def save_run(result: Result, out: Path) -> Saved:
    """Write `out/<scenario name>/`. The summary comes last: it marks the run as complete."""
    folder = subfolder(out, result.scenario.name)
    tables = {"world": result.world, "regions": result.regions, "groups": result.groups}
    scenario = result.scenario.to_yaml()
    summary = json.dumps(result.summary, indent=2, allow_nan=False) + "\n"
    files = {
        "results.xlsx": _workbook(result, tables, scenario),
        "scenario.yaml": scenario.encode(),
        **{f"{name}.csv": csv_bytes(table) for name, table in tables.items()},
        "summary.json": summary.encode(),
    }
    return replace_files(folder, files)


def _workbook(result: Result, tables: dict[str, pd.DataFrame], scenario: str) -> bytes:
    book = Workbook()
    sections = [
        Section(["Run"], _facts(result)),
        Section(["Column", "Unit", "Meaning"], _glossary(tables, result.price_year)),
        Section(["Scenario, as in scenario.yaml"], [[line] for line in scenario.splitlines()]),
    ]
    book.add_page("About", result.scenario.name, sections, widths=(32, 36, 90))
    for name, table in tables.items():
        book.add_table(name.title(), table, key_columns=sum(key in table for key in _KEYS))
    charts = [
        Chart(column.label, column.unit(result.price_year), "World", {name: column.label})
        for name, column in COLUMNS.items()
        if name in _CHARTED and name in result.world
    ]
    book.add_charts("Charts", charts)
    return book.to_bytes()


def _facts(result: Result) -> list[tuple[str, Any]]:
    summary = result.summary
    versions = ", ".join(f"{name} {version}" for name, version in summary["versions"].items())
    facts = [
        ("Scenario", summary["name"]),
        ("Description", result.scenario.description),
        ("Model", summary["model"]),
        ("Status", summary["status"]),
        *(("Warning", warning) for warning in summary["warnings"]),
        *(("Note", note) for note in summary["notes"]),
        ("Money", f"US dollars of {result.price_year}"),
        ("Welfare", "undefined" if summary["welfare"] is None else summary["welfare"]),
        *((key.replace("_", " ").capitalize(), summary[key]) for key in result.details),
        ("Solver", summary["solver"]),
        ("Versions", versions),
    ]
    return [(label, _readable(value)) for label, value in facts if value not in (None, "")]


def _readable(value: Any) -> Any:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, list | dict) else value


def _glossary(tables: dict[str, pd.DataFrame], price_year: int) -> list[tuple[str, str, str]]:
    used = {name: describe(name) for table in tables.values() for name in table.columns}
    return [
        (name, used[name].unit(price_year), used[name].meaning)
        for name in COLUMNS | used
        if name in used
    ]

"""The four tables of NICE: their columns, and the checks that span cells and files."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from niceiam.errors import InputError
from niceiam.inputs.folders import locate_tables
from niceiam.inputs.tables import Range, Table, canonical, read_table, refuse

FIRST_YEAR = 2005
STEP = 10  # years in a period
SHARE_TOLERANCE = 1e-6
MAX_REGIONS = 50
MAX_GROUPS = 100

# The ranges are wide: they catch a wrong unit or sign, not an unusual assumption.
REGION_COLUMNS = {
    "population_million": Range(0.001, 20_000),
    "output_trillion_usd": Range(1e-6, 500),
    "capital_trillion_usd": Range(1e-6, 2000),
    "industrial_emissions_gtc": Range(1e-6, 50),
    "land_emissions_gtc": Range(-10, 10),
    "productivity_growth_per_year": Range(-0.1, 0.2),
    "convergence_ratio": Range(0.01, 5),
    "intensity_growth_per_year": Range(-0.2, 0.1),
    "intensity_2015_factor": Range(0.1, 10),
    "backstop_price_ratio": Range(0.01, 10),
}
DAMAGE_COLUMNS = {
    "with_slr_linear_per_c": Range(-0.1, 0.1),
    "with_slr_quadratic_per_c2": Range(0, 0.1),
    "without_slr_linear_per_c": Range(-0.1, 0.1),
    "without_slr_quadratic_per_c2": Range(0, 0.1),
}
_LAYOUT: dict[str, tuple[str, Mapping[str, Range] | Range]] = {
    "regions.csv": ("region", REGION_COLUMNS),
    "damages.csv": ("region", DAMAGE_COLUMNS),
    "income-shares.csv": ("region", Range(1e-6, 1)),
    "population-growth.csv": ("year", Range(-0.1, 0.1)),
}


@dataclass(frozen=True)
class Tables:
    """The checked tables, all in the order of `regions`. The arrays are read-only."""

    regions: tuple[str, ...]
    start: Mapping[str, NDArray[np.float64]]  # the columns of regions.csv
    damages: Mapping[str, NDArray[np.float64]]  # [(linear, quadratic), region]
    income_shares: NDArray[np.float64]  # [region, group]
    growth_years: tuple[int, ...]  # rising
    population_growth: NDArray[np.float64]  # [region, growth year]


def load_tables(folder: Path | None) -> Tables:
    """The user's tables are read anew each time, since they may have been edited."""
    return _built_in() if folder is None else _load(folder)


@cache
def _built_in() -> Tables:
    return _load(None)


def _load(folder: Path | None) -> Tables:
    tables, faults = [], []
    for name, path in locate_tables("nice2015", _LAYOUT, folder).items():
        try:
            tables.append(read_table(path, *_LAYOUT[name]))
        except InputError as error:
            faults.append(str(error))
    refuse(faults)
    regions, damages, shares, growth = tables
    refuse(
        _region_faults(regions)
        + _mismatches(damages.labels, damages.source, regions)
        + _mismatches(shares.labels, shares.source, regions)
        + _mismatches(list(growth.columns), growth.source, regions)
        + _share_faults(shares)
        + _year_faults(growth)
    )
    coefficients = _matrix(damages, list(DAMAGE_COLUMNS))[:, _order(damages.labels, regions)]
    q = _matrix(shares, _group_columns(shares)).T[_order(shares.labels, regions)]
    q /= q.sum(axis=1, keepdims=True)
    years = [int(year) for year in growth.labels]
    rates = _matrix(growth, list(growth.columns))[_order(list(growth.columns), regions)]
    rates = rates[:, np.argsort(years)]
    for array in (coefficients, q, rates):
        array.flags.writeable = False
    return Tables(
        regions=regions.labels,
        start=regions.columns,
        damages={"with_slr": coefficients[:2], "without_slr": coefficients[2:]},
        income_shares=q,
        growth_years=tuple(sorted(years)),
        population_growth=rates,
    )


def _matrix(table: Table, columns: Sequence[str]) -> NDArray[np.float64]:
    return np.array([table.columns[name] for name in columns])


def _order(names: Sequence[str], regions: Table) -> list[int]:
    """Where each region stands among `names`."""
    keys = [canonical(name) for name in names]
    return [keys.index(canonical(region)) for region in regions.labels]


def _region_faults(regions: Table) -> list[str]:
    faults = []
    if len(regions.labels) > MAX_REGIONS:
        faults.append(f"{regions.source}: there may be at most {MAX_REGIONS} regions. Merge some.")
    # This also catches a sorted table, in which another region would silently lead.
    if (ratio := regions.columns["convergence_ratio"][0]) != 1:
        faults.append(
            f"{regions.place(0)}: the first region, {regions.labels[0]}, is the frontier economy "
            f"that the others converge to, so its convergence_ratio must be 1, not {ratio:g}. "
            "Put the frontier economy (USA in the built-in table) first."
        )
    return faults


def _mismatches(names: Sequence[str], source: str, regions: Table) -> list[str]:
    def absent(these: Sequence[str], those: Sequence[str]) -> str:
        keys = {canonical(name) for name in those}
        return ", ".join(name for name in these if canonical(name) not in keys)

    causes = []
    if missing := absent(regions.labels, names):
        causes.append(f"missing: {missing}")
    if unknown := absent(names, regions.labels):
        causes.append(f"not known there: {unknown}")
    if not causes:
        return []
    return [
        f"{source}: the regions differ from those of {regions.source} ({'; '.join(causes)}). "
        "Correct the names; to change the regions, put all four tables in your folder."
    ]


def _group_columns(shares: Table) -> list[str]:
    """The columns of the groups, poorest first, up to the first number that is missing."""
    names = {canonical(name): name for name in shares.columns}
    columns: list[str] = []
    while (key := f"group{len(columns) + 1}share") in names:
        columns.append(names[key])
    return columns


def _share_faults(shares: Table) -> list[str]:
    columns = _group_columns(shares)
    if not columns or len(columns) < len(shares.columns):
        return [
            f"{shares.source}: the columns must be group_1_share, group_2_share, ... with no "
            f"gap and no others, but are: {', '.join(shares.columns) or 'none'}. Rename them."
        ]
    if len(columns) > MAX_GROUPS:
        return [f"{shares.source}: there may be at most {MAX_GROUPS} groups. Merge some."]
    faults = []
    for i, q in enumerate(_matrix(shares, columns).T):
        subject = f"{shares.place(i)}: the income shares of {shares.labels[i]}"
        if abs(q.sum() - 1) > SHARE_TOLERANCE:
            faults.append(f"{subject} sum to {q.sum():.8g}, not 1. Correct the row.")
        elif (np.diff(q) < -SHARE_TOLERANCE).any():
            faults.append(f"{subject} do not rise. Order them from the poorest group.")
    return faults


def _year_faults(growth: Table) -> list[str]:
    # A row between two periods would have little or no effect, so it is not accepted.
    faults = [
        f"{growth.place(i)}: {year!r} is not the start of a period. "
        f"Use {FIRST_YEAR}, {FIRST_YEAR + STEP}, {FIRST_YEAR + 2 * STEP}, ..."
        for i, year in enumerate(growth.labels)
        if not re.fullmatch("[2-9][0-9]{3}", year) or (int(year) - FIRST_YEAR) % STEP
    ]
    if str(FIRST_YEAR) not in growth.labels:
        faults.append(f"{growth.source}: the first period is missing. Add a row for {FIRST_YEAR}.")
    return faults

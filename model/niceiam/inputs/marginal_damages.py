"""Any model's marginal damages: from a long table to arrays [year, region]."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from niceiam.errors import InputError
from niceiam.inputs.tables import canonical, refuse

Array = NDArray[np.float64]

MAX_YEARS = 10_000
_KEYS = "year", "region"
_VALUES = "consumption", "population", "marginal_damage", "log_variance"


class Panel(NamedTuple):
    """A row for every year: a listed year is held until the next, and the last for as long."""

    regions: list[Any]
    years: NDArray[np.int64]
    consumption: Array
    population: Array
    damage: Array
    variance: Array


def read_panel(table: pd.DataFrame) -> Panel:
    if not isinstance(table, pd.DataFrame):
        raise InputError(
            f"The table must be a pandas DataFrame, not {type(table).__name__}. "
            "Read a file with pandas.read_csv; of a Result, pass its marginal_damages."
        )
    if keys := [name for name in table.index.names if name and name not in table.columns]:
        table = table.reset_index(keys)
    if table.empty:
        raise InputError("The table is empty. It needs a row for each year and region.")
    columns = _columns(table)
    numbers = _numbers(columns)
    listed, year_at = np.unique(numbers["year"], return_inverse=True)
    region_at, labels = pd.factorize(columns["region"])
    regions = labels.tolist()
    steps = _steps(listed)

    cells = year_at * len(regions) + region_at
    counts = np.bincount(cells, minlength=len(listed) * len(regions)).reshape(len(listed), -1)
    refuse(
        [
            f"The table has {counts[y, r] or 'no'} rows for {regions[r]!r} in {listed[y]:.0f}. "
            "Give exactly one for each year and region."
            for y, r in np.argwhere(counts != 1)
        ]
    )
    order = np.argsort(cells)
    numbers.setdefault("log_variance", np.zeros(len(table)))
    values = {name: numbers[name][order].reshape(counts.shape) for name in _VALUES}
    if (empty := listed[~values["population"].any(axis=1)]).size:
        raise InputError(f"The table has no population in {empty[0]:.0f}. Fill it in.")
    years = int(listed[0]) + np.arange(steps.sum())
    return Panel(regions, years, *(np.repeat(each, steps, axis=0) for each in values.values()))


def _columns(table: pd.DataFrame) -> dict[str, pd.Series]:
    """Each column by its role. A value's name may go on, as with a unit."""
    names = [canonical(str(name)) for name in table.columns]
    found, faults = {}, []
    for role in (*_KEYS, *_VALUES):
        places = [at for at, name in enumerate(names) if name == canonical(role)]
        if not places and role in _VALUES:
            places = [at for at, name in enumerate(names) if name.startswith(canonical(role))]
        if len(places) == 1:
            found[role] = table.iloc[:, places[0]]
        elif places:
            rivals = ", ".join(repr(table.columns[at]) for at in places)
            faults.append(f"The table has several columns for {role}: {rivals}. Keep one.")
        elif role != "log_variance":
            faults.append(
                f"The table has no column {'named' if role in _KEYS else 'beginning with'} "
                f"{role!r}. Add it, or rename one of: {', '.join(map(str, table.columns))}."
            )
    refuse(faults)
    return found


def _numbers(columns: dict[str, pd.Series]) -> dict[str, Array]:
    numbers, faults = {}, []

    def require(role: str, good: NDArray[np.bool_], what: str) -> None:
        if (bad := np.flatnonzero(~good)).size:
            column = columns[role]
            others = f" So are {bad.size - 1} more." if bad.size > 1 else ""
            faults.append(
                f"The table, row {column.index[bad[0]]}, column {column.name!r}: "
                f"'{column.iloc[bad[0]]}' is not valid.{others} Give {what}."
            )

    require("region", columns["region"].notna().to_numpy(), "a name")
    for role, column in columns.items():
        if role == "region":
            continue
        # As text, dates fail instead of turning into nanoseconds.
        plain = column if column.dtype.kind in "iuf" else column.astype(str)
        x = numbers[role] = pd.to_numeric(plain, errors="coerce").to_numpy(float, na_value=np.nan)
        rules = {
            "year": ((x == x.round()) & (np.abs(x) < 1e6), "a whole year"),
            "consumption": (x > 0, "a number above zero"),
            "marginal_damage": (True, "a number"),
        }
        good, what = rules.get(role, (x >= 0, "a number, zero or above"))
        require(role, np.isfinite(x) & good, what)
    refuse(faults)
    return numbers


def _steps(listed: Array) -> NDArray[np.int64]:
    gaps = np.diff(listed).astype(np.int64)
    steps = np.append(gaps, gaps[-1] if gaps.size else 1)
    if steps.sum() > MAX_YEARS:
        raise InputError(
            f"The table's years, {listed[0]:.0f} to {listed[-1]:.0f}, cover more than "
            f"{MAX_YEARS:,} years. Look for a mistyped one."
        )
    return steps

"""The one reader of tables: CSV as people save it, with a label and numbers in each row."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from niceiam.errors import InputError
from niceiam.inputs.numerals import decimal_mark, parse_number
from niceiam.inputs.text import decode

MAX_BYTES = 1_000_000
MAX_FAULTS = 20
_DELIMITERS = ",;\t|"
_REMARKS = {"note", "notes", "comment", "comments", "remark", "remarks", "source"}
# A spreadsheet's error values, such as #REF! and #N/A, are faults and not comments.
_COMMENT = re.compile(r"\s*#(?!N/A|[A-Z/0]+[!?])")

Row = tuple[int, list[str]]  # its number in a spreadsheet, and its cells


@dataclass(frozen=True)
class Range:
    """The values that a column may hold, ends included."""

    low: float
    high: float
    percent: bool = False  # the unit is percent, so 1.5 and 1.5% are the same

    def fault(self, value: float) -> str | None:
        if self.low <= value <= self.high:
            return None
        meant_percent = self.high <= 1 and self.low <= value / 100 <= self.high
        fix = f"If {value:g}% is meant, add the % sign." if meant_percent else "Check its unit."
        return f"{value:.12g} is not between {self.low:g} and {self.high:g}. {fix}"


@dataclass(frozen=True)
class Table:
    """Numbers by column, one for each label."""

    source: str
    labels: tuple[str, ...]
    rows: tuple[int, ...]
    columns: Mapping[str, NDArray[np.float64]]

    def place(self, index: int) -> str:
        """Where the row of a label is, for a message."""
        return f"{self.source}, row {self.rows[index]}"


def canonical(name: str) -> str:
    """A name without what people spell differently: case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", name).casefold())


def suggestion(name: str, known: Iterable[str]) -> str:
    """A question naming the nearest of `known`, or else all of them."""
    names = {canonical(each): each for each in known}
    if nearest := get_close_matches(canonical(name), names, n=1):
        return f"Did you mean {names[nearest[0]]!r}?"
    return f"Use one of: {', '.join(names.values())}."


def refuse(faults: Sequence[str]) -> None:
    """Report the faults together, if there are any."""
    if faults:
        rest = len(faults) - MAX_FAULTS
        more = [f"... and {rest} more."] if rest > 0 else []
        raise InputError("\n".join([*faults[:MAX_FAULTS], *more]))


def read_table(path: Path, label: str, columns: Mapping[str, Range] | Range) -> Table:
    """Read the text column `label` and the number `columns`; one Range admits any names."""
    source = str(path)
    delimiter, (header_row, header), body = _split(read_text(path), label, source)
    positions = _find_columns((header_row, header), body, label, columns, source)
    label_at = positions.pop(label)
    marks = {decimal_mark(cells[at]) for _, cells in body for at in positions.values()} - {None}
    mark = marks.pop() if len(marks) == 1 else "." if delimiter == "," and not marks else None
    # A year that was stored as a float comes back as 2005.0.
    labels = tuple(re.sub(r"^(\d+)[.,]0+$", r"\1", cells[label_at]) for _, cells in body)

    faults = []
    seen: dict[str, int] = {}
    values = np.empty((len(positions), len(body)))
    for i, (row, cells) in enumerate(body):
        name = labels[i]
        if any(cells[len(header) :]):
            faults.append(
                f"{source}, row {row}: there are more cells than the header has names. "
                f"Remove the extra ones, and any {delimiter!r} inside a number or name."
            )
        elif sum(map(bool, cells)) == 1 and len(positions) > 1:
            faults.append(
                f"{source}, row {row}: only one cell is filled. Complete the row, with "
                f"{delimiter!r} between cells, or begin it with # if it is a note."
            )
        elif not canonical(name):
            faults.append(f"{source}, {_cell(row, label_at)}: the {label} is missing. Fill it in.")
        elif not name.isprintable():
            faults.append(
                f"{source}, {_cell(row, label_at)}: {name!r} has a control character. Retype it."
            )
        elif (first := seen.setdefault(canonical(name), row)) != row:
            faults.append(
                f"{source}, {_cell(row, label_at)}: {label} {name!r} is also in row {first}. "
                "Keep one of the two."
            )
        else:
            for j, (column, at) in enumerate(positions.items()):
                limits = columns if isinstance(columns, Range) else columns[column]
                text = re.sub(r"(?<=\d) ?%$", "", cells[at]) if limits.percent else cells[at]
                try:
                    values[j, i] = parse_number(text, mark)
                    fault = limits.fault(values[j, i])
                except InputError as error:
                    fault = str(error)
                if fault:
                    faults.append(f"{source}, {_cell(row, at)} ({name}, {column}): {fault}")
    refuse(faults)
    values.flags.writeable = False
    return Table(
        source,
        labels=labels,
        rows=tuple(row for row, _ in body),
        columns=dict(zip(positions, values, strict=True)),
    )


def read_text(path: Path) -> str:
    """The text of a table's file."""
    if not path.is_file():
        raise InputError(f"{path}: there is no such file. Check the name.")
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be read ({error.strerror}). Check its permissions."
        ) from None
    if len(data) > MAX_BYTES:
        raise InputError(
            f"{path}: a table may have at most {MAX_BYTES:,} bytes. Is this the right file?"
        )
    return decode(data, str(path))


def _split(text: str, label: str, source: str) -> tuple[str, Row, list[Row]]:
    """The delimiter, the header and the rows below it, which are padded to its width.

    The header is the fullest row that names the label column, whichever delimiter shows it.
    """
    if not text.strip():
        raise InputError(f"{source}: the file is empty. Fill it in, or remove it.")
    readings = {delimiter: _rows(text, delimiter, source) for delimiter in _DELIMITERS}
    wanted = canonical(label)
    headers = [
        (sum(map(bool, cells)), delimiter, index)
        for delimiter, rows in readings.items()
        for index, (_, cells) in enumerate(rows)
        if len(cells) > 1 and wanted in map(canonical, cells)
    ]
    if not headers:
        raise InputError(
            f"{source}: no row has a column named {label!r}. Put a row of column names above "
            "the numbers, separated by commas, semicolons or tabs."
        )
    _, delimiter, index = max(headers, key=lambda header: header[0])
    rows = readings[delimiter]
    header_row, header = rows[index]
    for row, cells in rows[:index]:
        if len(cells) >= len(header) and 2 * sum(map(_looks_numeric, cells)) >= len(header):
            raise InputError(
                f"{source}, row {row}: there are numbers above the header (row {header_row}). "
                "Move the header to the top."
            )
    body = [(row, cells) for row, cells in rows[index + 1 :] if cells != header]
    if not body:
        raise InputError(f"{source}: nothing is below the header. Add a row for each {label}.")
    if len(header) * len(body) > MAX_BYTES:
        raise InputError(f"{source}: most cells are missing. Check that it is the right file.")
    padded = [(row, cells + [""] * (len(header) - len(cells))) for row, cells in body]
    return delimiter, (header_row, header), padded


def _rows(text: str, delimiter: str, source: str) -> list[Row]:
    """The trimmed rows that are neither empty nor comments."""
    # A quotation mark in a comment must not open a cell that swallows the rows below.
    lines = ("" if _COMMENT.match(line) else line for line in io.StringIO(text))
    rows = []
    try:
        for row, raw in enumerate(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), 1):
            cells = [_trim(cell) for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if cells and not _COMMENT.match(cells[0]):
                rows.append((row, cells))
    except csv.Error as error:
        raise InputError(f"{source}: not a table ({error}). Look for an unclosed quote.") from None
    return rows


def _trim(cell: str) -> str:
    visible = re.sub("[\u200b-\u200f\u2060\ufeff]", "", cell)
    return unicodedata.normalize("NFC", " ".join(visible.split()))


def _looks_numeric(cell: str) -> bool:
    return re.fullmatch(r"[-+]?\d[\d.,]*([eE][-+]?\d+)?%?", cell) is not None


def _find_columns(
    header: Row, body: list[Row], label: str, columns: Mapping[str, Range] | Range, source: str
) -> dict[str, int]:
    """The position of each column, under the name that the model knows it by."""
    row, names = header
    required = [label] if isinstance(columns, Range) else [label, *columns]
    known = {canonical(name): name for name in required}
    positions: dict[str, int] = {}
    faults = []
    for at, name in enumerate(names):
        key, place = canonical(name), f"{source}, {_cell(row, at)}"
        if key in _REMARKS:
            continue
        if not key:
            if not _is_filler([cells[at] for _, cells in body]):
                faults.append(f"{place}: the column has no name. Name it, or remove it.")
        elif key not in known and not isinstance(columns, Range):
            faults.append(f"{place}: unknown column {name!r}. {suggestion(name, required)}")
        elif positions.setdefault(known.setdefault(key, name), at) != at:
            faults.append(f"{place}: the column {name!r} appears twice. Keep one of the two.")
    if missing := [name for name in required if name not in positions]:
        faults.append(f"{source}, row {row}: add the missing columns: {', '.join(missing)}.")
    refuse(faults)
    return positions


def _is_filler(cells: list[str]) -> bool:
    """Whether a column is empty, or holds the row numbers that pandas and R write."""
    counts = [str(n) for n in range(len(cells) + 1)]
    return not any(cells) or cells in (counts[:-1], counts[1:])


def _cell(row: int, position: int) -> str:
    """A cell's name in a spreadsheet, such as `cell C7`."""
    letters = ""
    while position >= 0:
        position, letter = divmod(position, 26)
        letters = chr(ord("A") + letter) + letters
        position -= 1
    return f"cell {letters}{row}"

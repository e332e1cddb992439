"""Excel workbooks of tidy tables, pages of text and charts. Text is never taken for a formula."""

import io
import math
from collections.abc import Mapping, Sequence
from functools import lru_cache
from html import escape
from textwrap import wrap
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xlsxwriter  # type: ignore[import-untyped]
from xlsxwriter.utility import xl_col_to_name  # type: ignore[import-untyped]

_INK = "#1F3864"
_HEADER = {"bold": True, "font_color": "white", "bg_color": _INK}
_LEFT: dict[str, Any] = {"align": "left"}
_LINE_COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
_SHADES = ((0xF5, 0xC7, 0x6B), (0x3F, 0xA7, 0x96), (0x1F, 0x38, 0x64))  # light to dark
_GREY = "#8C8C8C"
_MAX_LEGEND = 11
_AXIS = {"name_font": {"bold": False}, "num_format": "General", "line": {"color": "#808080"}}
_GRID = {"visible": True, "line": {"color": "#E0E0E0"}}
_TITLE_FONT = {"size": 13, "color": _INK}
_CHART_PIXELS = {"width": 620, "height": 330}
_LONG_TABLE = 500  # rows
_ROW_POINTS, _MAX_ROW_POINTS = 15, 409


class Chart(NamedTuple):
    """Lines drawn from the table on `sheet`; `lines` maps each column to its legend entry."""

    title: str
    unit: str
    sheet: str
    lines: Mapping[str, str]
    x: str = "year"


class Section(NamedTuple):
    """A block of a text page. A row's last cell runs to the right edge of the page."""

    heading: Sequence[str]
    rows: Sequence[Sequence[Any]]


class Breakdown(NamedTuple):
    """A total in parts: a bar for each row of `parts`, stacked by its ordered columns.

    With `remainder`, the last row is one, and so is the last of several columns.
    """

    title: str
    unit: str
    notes: Sequence[str]
    parts: pd.DataFrame
    remainder: bool = True


class _ExactSheet(xlsxwriter.worksheet.Worksheet):
    """XlsxWriter rounds numbers to 16 digits, and has no option for the 17 that a float needs.

    It is also slow for a long table, whose rows are therefore put into XML a column at a time.
    """

    long_columns: Sequence[tuple[list[Any], Any]] = ()  # values and format, below the header

    def _write_rows(self) -> None:
        super()._write_rows()
        columns = []
        for index, (values, style) in enumerate(self.long_columns):
            name, look = xl_col_to_name(index), f'" s="{style._get_xf_index()}"'
            rows = enumerate(values, start=2)
            columns.append([f'<c r="{name}{row}{look}{self._content(v)}' for row, v in rows])
        for row, cells in enumerate(zip(*columns, strict=True), start=2):
            self.fh.write(f'<row r="{row}">{"".join(cells)}</row>')

    def _content(self, value: Any) -> str:
        if _is_number(value):
            return f"><v>{value!r}</v></c>"
        return "/>" if (text := _as_text(value)) is None else _inline_text(text)

    def _xml_number_element(self, number: float, attributes: Sequence[Any] = ()) -> None:
        cell = "".join([f' {key}="{value}"' for key, value in attributes])
        self.fh.write(f"<c{cell}><v>{number!r}</v></c>")


class Workbook:
    """Sheets appear in the order in which they are added."""

    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._book = xlsxwriter.Workbook(self._file, {"in_memory": True})
        self._tables: dict[str, pd.DataFrame] = {}

    def add_page(
        self, name: str, title: str, sections: Sequence[Section], widths: Sequence[int]
    ) -> None:
        """A sheet for reading: a title, then blocks of wrapped text in columns of `widths`."""
        sheet = self._add_titled_sheet(name, title, widths)
        header = self._format(**_HEADER)
        body = self._format(text_wrap=True, align="left", valign="top")
        row = 2
        for section in sections:
            for cells, style in [(section.heading, header), *((r, body) for r in section.rows)]:
                _write_text_row(sheet, row, cells, widths, style)
                row += 1
            row += 1

    def add_table(self, name: str, table: pd.DataFrame, *, key_columns: int = 1) -> None:
        """A tidy sheet, with the header in row 1. Header and key columns stay in view."""
        sheet = self._add_sheet(name)
        self._tables[name] = table
        for index, (label, column) in enumerate(table.items()):
            numeric = pd.api.types.is_numeric_dtype(column)
            pattern, width = _appearance(column)
            # The indent leaves room for the header's filter button.
            align = {"align": "right", "indent": 2} if numeric and index >= key_columns else _LEFT
            style = self._format(num_format=pattern, **align)
            sheet.set_column(index, index, min(max(width, len(str(label))) + 5, 60), style)
            _write_cell(sheet, 0, index, label, self._format(**_HEADER, **align))
            if len(table) > _LONG_TABLE:
                sheet.long_columns = (*sheet.long_columns, (column.tolist(), style))
                sheet._check_dimensions(len(table), index)
                continue
            for row, value in enumerate(column.tolist(), start=1):
                _write_cell(sheet, row, index, value)
        sheet.freeze_panes(1, key_columns)
        sheet.autofilter(0, 0, len(table), len(table.columns) - 1)
        sheet.repeat_rows(0)

    def add_charts(self, name: str, charts: Sequence[Chart]) -> None:
        """A sheet of native charts, two abreast, of tables that have been added."""
        sheet = self._add_sheet(name)
        sheet.hide_gridlines(2)
        for index, chart in enumerate(charts):
            sheet.insert_chart(index // 2 * 17, index % 2 * 10, self._draw(chart))

    def add_breakdown(self, name: str, spec: Breakdown) -> None:
        """A sheet with the parts, their totals, and a native chart of stacked bars."""
        table = spec.parts.copy()
        if stacked := len(table.columns) > 1:
            table["Total"] = table.sum(axis=1)
        # Not by label, since a region may be called Total.
        table = pd.concat([table, table.sum().to_frame("Total").T])
        # Every cell has the decimals that show the largest to five digits.
        pattern, width = _appearance(pd.Series([table.abs().max().max() / 100]))
        first = min(max(len(str(label)) for label in table.index) + 4, 60)
        widths = [first, *(max(width + 2, len(label)) + 3 for label in table.columns)]
        widths.append(max(100 - sum(widths), 1))  # room for the notes
        sheet = self._add_titled_sheet(name, spec.title, widths)
        sheet.set_portrait()
        for row, note in enumerate(spec.notes, start=1):
            _write_text_row(sheet, row, [note], widths, self._format(text_wrap=True, valign="top"))

        top = len(spec.notes) + 2
        for column, label in enumerate([spec.parts.index.name, *table.columns]):
            style = self._format(**_HEADER, align="right" if column else "left")
            _write_cell(sheet, top, column, label, style)
        for row, cells in enumerate(table.itertuples(), start=1):
            for column, value in enumerate(cells):
                foot, side = row == len(table), stacked and column == len(table.columns)
                style = self._format(num_format=pattern, bold=foot or side, top=int(foot))
                _write_cell(sheet, top + row, column, value, style)
        sheet.insert_chart(top + len(table) + 2, 0, self._stack(name, top, spec))

    def to_bytes(self) -> bytes:
        """Finish the workbook, and return the content of its file."""
        self._book.close()
        return self._file.getvalue()

    def _add_sheet(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name, _ExactSheet)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def _add_titled_sheet(self, name: str, title: str, widths: Sequence[int]) -> Any:
        sheet = self._add_sheet(name)
        sheet.hide_gridlines(2)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        _write_cell(sheet, 0, 0, title, self._format(bold=True, font_size=16, font_color=_INK))
        sheet.set_row(0, 24)
        return sheet

    def _format(self, **properties: Any) -> Any:
        return self._book.add_format(properties)

    def _draw(self, spec: Chart) -> Any:
        table = self._tables[spec.sheet]

        def cells(column: str) -> list[Any]:
            index = list(table.columns).index(column)
            return [spec.sheet, 1, index, len(table), index]

        chart = self._book.add_chart({"type": "scatter", "subtype": "straight"})
        for index, (column, label) in enumerate(spec.lines.items()):
            line = {"color": _LINE_COLOURS[index % len(_LINE_COLOURS)], "width": 2}
            chart.add_series(
                {"name": label, "categories": cells(spec.x), "values": cells(column), "line": line}
            )
        first, last = float(table[spec.x].min()), float(table[spec.x].max())
        chart.set_x_axis(
            {**_AXIS, "name": spec.x, "min": first, "max": last, "label_position": "low"}
        )
        chart.set_y_axis({**_AXIS, "name": spec.unit, "major_gridlines": _GRID})
        chart.set_title({"name": spec.title, "name_font": _TITLE_FONT})
        chart.set_legend({"position": "bottom"} if len(spec.lines) > 1 else {"none": True})
        chart.set_size(_CHART_PIXELS)
        return chart

    def _stack(self, sheet: str, top: int, spec: Breakdown) -> Any:
        """The chart of the table whose header is in row `top`, without a negligible remainder."""
        sizes = spec.parts.abs().sum(axis=1)
        remainder = spec.remainder and bool(sizes.iloc[-1] > 1e-4 * sizes.sum())
        bars = len(sizes) - (spec.remainder and not remainder)
        layers = len(spec.parts.columns) - spec.remainder
        colours = [*_shades(layers), *[_GREY] * remainder] if layers else [_LINE_COLOURS[0]]
        # A single series has the remainder as its last bar.
        points = [] if layers else [*[None] * (len(sizes) - 1), {"fill": {"color": _GREY}}]
        chart = self._book.add_chart({"type": "bar", "subtype": "stacked"})
        for column, colour in enumerate(colours, start=1):
            chart.add_series(
                {
                    "name": [sheet, top, column],
                    "categories": [sheet, top + 1, 0, top + bars, 0],
                    "values": [sheet, top + 1, column, top + bars, column],
                    "fill": {"color": colour},
                    "points": points[:bars],
                    "gap": 50,
                }
            )
        chart.set_y_axis({**_AXIS, "reverse": True, "label_position": "low", "crossing": "max"})
        # Bars start at zero; left alone, the axis of a few similar ones would not.
        start = {} if (spec.parts.iloc[:bars] < 0).any(axis=None) else {"min": 0}
        chart.set_x_axis({**_AXIS, **start, "name": spec.unit, "major_gridlines": _GRID})
        chart.set_title({"name": spec.title, "name_font": _TITLE_FONT})
        legend = 1 < len(colours) <= _MAX_LEGEND
        chart.set_legend({"position": "bottom"} if legend else {"none": True})
        chart.set_size({"width": 700, "height": 150 + 22 * bars})
        return chart


def _shades(count: int) -> list[str]:
    """Colours from light to dark, for things that have an order."""
    at = np.linspace(0, len(_SHADES) - 1, count)
    channels = [np.interp(at, range(len(_SHADES)), each) for each in np.transpose(_SHADES)]
    return ["#" + bytes(rgb).hex() for rgb in np.transpose(channels).astype(np.uint8)]


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and math.isfinite(value)


def _as_text(value: Any) -> str | None:
    if not isinstance(value, str) and pd.isna(value):
        return None
    # A file name in another encoding holds code points that XML cannot.
    return str(value).encode("utf-8", "replace").decode()


@lru_cache(maxsize=1024)
def _inline_text(text: str) -> str:
    escaped = escape(_ExactSheet._escape_control_characters(text[:32_767]), quote=False)
    return f' t="inlineStr"><is><t xml:space="preserve">{escaped}</t></is></c>'


def _write_cell(sheet: Any, row: int, column: int, value: Any, style: Any = None) -> None:
    if _is_number(value):
        sheet.write_number(row, column, value, style)
    elif (text := _as_text(value)) is not None:
        sheet.write_string(row, column, text, style)


def _write_text_row(
    sheet: Any, row: int, cells: Sequence[Any], widths: Sequence[int], style: Any
) -> None:
    last = len(cells) - 1
    if len(cells) < len(widths):
        sheet.merge_range(row, last, row, len(widths) - 1, "", style)
    for column, value in enumerate(cells):
        _write_cell(sheet, row, column, value, style)
    # Excel does not fit the height of merged cells by itself.
    lines = max(
        sum(len(wrap(line, width)) or 1 for line in str(value).split("\n"))
        for value, width in zip(cells, [*widths[:last], sum(widths[last:])], strict=True)
    )
    sheet.set_row(row, min(_ROW_POINTS * lines + 1, _MAX_ROW_POINTS))


def _appearance(column: pd.Series) -> tuple[str, int]:
    """A number format that shows small values to three digits, and the widest cell's length."""
    if not pd.api.types.is_float_dtype(column):
        return "General", max((len(str(value)) for value in column.unique()), default=0)
    sizes = sorted(abs(value) for value in column.tolist() if value and math.isfinite(value)) or [1]
    decimals = min(max(2 - math.floor(math.log10(sizes[len(sizes) // 10])), 1), 5)
    if sizes[-1] >= 1e15:
        return "0.000E+00", 11
    return "#,##0." + "0" * decimals, len(f"-{sizes[-1]:,.{decimals}f}")

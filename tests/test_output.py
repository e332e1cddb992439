"""The files of a run, written from made-up numbers."""

import json
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from niceiam import InputError, Result, load_scenario
from niceiam.output.columns import COLUMNS

FILES = {"results.xlsx", "scenario.yaml", "summary.json", "world.csv", "regions.csv", "groups.csv"}


def made_up(scenario=None, seed=0, regions=("USA", "Côte d'Ivoire")):
    random = np.random.default_rng(seed)
    years = range(2005, 2045, 10)

    def table(keys, *columns):
        frame = pd.DataFrame(product(*keys.values()), columns=list(keys))
        return frame.assign(**{name: random.lognormal(1, 1, len(frame)) for name in columns})

    return Result(
        scenario=scenario or load_scenario("dennig2015/xi-0"),
        status="optimal",
        welfare=-1234.5 - seed,
        price_year=2005,
        solver="embedded",
        world=table(
            {"year": years},
            "carbon_price_usd_per_tc",
            "carbon_price_usd_per_tco2",
            "industrial_emissions_gtco2",
            "temperature_c",
        ),
        regions=table({"year": years, "region": regions}, "abatement_rate"),
        groups=table({"year": years, "region": regions, "group": [1, 2]}, "consumption_kusd"),
    )


def with_social_cost(regions, groups, limits):
    """Group g of the r-th region bears r · g dollars in 2015, and ten times that in other years."""
    result = made_up(regions=regions)
    rows = [
        (year, region, g, r * g * (1.0 if year == 2015 else 10.0))
        for year in result.world["year"]
        for r, region in enumerate(regions, start=1)
        for g in range(1, groups + 1)
    ]
    parts = pd.DataFrame(rows, columns=["year", "region", "group", "scc_part_usd_per_tco2"])
    total = parts.groupby("year")["scc_part_usd_per_tco2"].sum().to_numpy() + limits
    total[0] = np.nan
    return replace(
        result,
        world=result.world.assign(scc_usd_per_tco2=total, scc_from_limits_usd_per_tco2=limits),
        groups=parts,
        details={"scc_year": 2015, "scc_usd_per_tco2": total[1], "scc_unit": "the world's mean"},
    )


def listing(folder):
    return {path.name for path in Path(folder).iterdir()}


def about(folder):
    sheet = openpyxl.load_workbook(folder / "results.xlsx").worksheets[0]
    return {row[0].value: row[1] for row in sheet.iter_rows()}


def test_the_files_hold_the_run(tmp_path):
    result = made_up()
    folder = result.save(str(tmp_path / "mes résultats"))

    assert folder == tmp_path / "mes résultats" / "xi-0"
    assert listing(folder) == FILES
    assert (folder / "scenario.yaml").read_text("utf-8") == result.scenario.to_yaml()
    assert json.loads((folder / "summary.json").read_text()) == result.summary
    for name in ("world", "regions", "groups"):
        table = getattr(result, name)
        exact = dict.fromkeys(table.select_dtypes(float), float)
        text = pd.read_csv(folder / f"{name}.csv", converters=exact)
        pd.testing.assert_frame_equal(text, table, check_exact=True)
        sheet = pd.read_excel(folder / "results.xlsx", name.title())
        pd.testing.assert_frame_equal(sheet, table, check_exact=True)


def test_the_workbook_is_laid_out_for_people(tmp_path):
    folder = made_up().save(tmp_path)
    book = openpyxl.load_workbook(folder / "results.xlsx")

    assert book.sheetnames == ["About", "World", "Regions", "Groups", "Charts"]
    assert about(folder)["Status"].value == "optimal"
    assert about(folder)["carbon_price_usd_per_tc"].value == "2005 US$ per tonne of carbon"
    assert [sheet.freeze_panes for sheet in book.worksheets[1:4]] == ["B2", "C2", "D2"]
    assert book["Regions"].column_dimensions["B"].width > len("Côte d'Ivoire")
    plotted = [chart.series[0].yVal.numRef.f for chart in book["Charts"]._charts]
    assert plotted == ["World!$C$2:$C$5", "World!$D$2:$D$5", "World!$E$2:$E$5"]


@pytest.mark.parametrize(
    ("regions", "groups", "limits", "expected", "series"),
    [
        (
            ["Total", "=A1"],
            2,
            0.5,
            [
                ["Region", "Group 1", "Group 2", "No group", "Total"],
                ["Total", 1, 2, 3],
                ["=A1", 2, 4, 6],
                ["Binding limits", 0.5, 0.5],
                ["Total", 3, 6, 0.5, 9.5],
            ],
            ["$B$7:$B$9", "$C$7:$C$9", "$D$7:$D$9"],
        ),
        (
            ["World"],
            2,
            0.0,
            [
                ["Income group", "Social cost"],
                *(["Group 1", 1], ["Group 2", 2], ["Binding limits", 0], ["Total", 3]),
            ],
            ["$B$7:$B$8"],
        ),
        (
            ["World"],
            1,
            4.0,
            [["Region", "Social cost"], ["World", 1], ["Binding limits", 4], ["Total", 5]],
            ["$B$6:$B$7"],
        ),
    ],
)
def test_the_social_cost_is_split(tmp_path, regions, groups, limits, expected, series):
    folder = with_social_cost(regions, groups, limits).save(tmp_path)
    sheet = openpyxl.load_workbook(folder / "results.xlsx")["Social cost"]

    rows = [[cell for cell in row if cell is not None] for row in sheet.values]
    assert rows[-len(expected) :] == expected
    assert "2015" in rows[0][0] and "the world's mean" in rows[1][0]
    assert "f" not in {cell.data_type for cell in sheet["A"]}
    (chart,) = sheet._charts
    assert chart.grouping == "stacked"
    assert [each.val.numRef.f.split("!")[1] for each in chart.series] == series


@pytest.mark.parametrize("undefined", [None, np.nan])
def test_an_undefined_social_cost_has_no_sheet(tmp_path, undefined):
    result = with_social_cost(["World"], 1, np.nan)
    folder = replace(result, details={**result.details, "scc_usd_per_tco2": undefined}).save(
        tmp_path
    )
    assert "Social cost" not in openpyxl.load_workbook(folder / "results.xlsx").sheetnames


def test_what_is_undefined_is_empty_and_not_a_number(tmp_path):
    details = {"scan_gain": np.float64("nan"), "scan_passed": np.False_}
    result = replace(made_up(), welfare=None, details=details, warnings=("Nothing left.",))
    result.world.loc[0, "temperature_c"] = np.nan
    folder = result.save(tmp_path)

    summary = json.loads((folder / "summary.json").read_text(), parse_constant=pytest.fail)
    assert [summary[key] for key in ("welfare", "scan_gain", "scan_passed")] == [None, None, False]
    facts = about(folder)
    shown = [facts[label].value for label in ("Welfare", "Warning", "Scan passed")]
    assert shown == ["undefined", "Nothing left.", "no"]
    assert (folder / "world.csv").read_text().splitlines()[1].endswith(",")
    assert openpyxl.load_workbook(folder / "results.xlsx")["World"]["E2"].value is None


@pytest.mark.parametrize("text", ["=1+1", "{=1+1}", "@A1", "<r>x</r>", "<r><b></r>"])
def test_text_stays_text(tmp_path, text):
    folder = replace(made_up(regions=[text]), warnings=(text,)).save(tmp_path)

    region = openpyxl.load_workbook(folder / "results.xlsx")["Regions"]["B2"]
    for cell in (region, about(folder)["Warning"]):
        assert (cell.data_type, cell.value) == ("s", text)
    expected = f"'{text}" if text[0] in "=@" else text
    assert pd.read_csv(folder / "regions.csv")["region"][0] == expected


def test_an_open_workbook_is_named_and_both_runs_are_kept(tmp_path):
    old = made_up(seed=0).save(tmp_path)
    (old / "~$results.xlsx").touch()

    with pytest.warns(UserWarning, match=r"results\.xlsx: it is open in Excel"):
        new = made_up(seed=1).save(tmp_path)

    assert [about(folder)["Welfare"].value for folder in (old, new)] == [-1234.5, -1235.5]


def test_a_file_is_refused_as_output_folder(tmp_path):
    (tmp_path / "taken").touch()
    with pytest.raises(InputError, match="taken is a file, not a folder"):
        made_up().save(tmp_path / "taken")


def test_the_manual_has_every_column():
    page = (Path(__file__).parents[1] / "docs" / "results.md").read_text("utf-8")
    for name, column in COLUMNS.items():
        unit = column.unit_template.format(usd="US$")
        assert f"| `{name}` | {unit} | {column.meaning} |" in page

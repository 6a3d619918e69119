"""The workbook: what people see in it, and what `read_table` gets back."""

import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest

import pandas_oldage as oa
from pandas_oldage._output import sheets
from pandas_oldage._output.tables import write_table
from pandas_oldage._output.version import version
from tests.support import skip_or_fail

NAMES = ["=1+1", "007", "NA", " <b>&amp; ", "_x0041_", "São Tomé"]
AGES = [0, 1, *range(5, 90, 5)]


@pytest.fixture(scope="module")
def tables():
    """Constant hazards of 0.02, 0.04, ..., so that each open group's life expectancy is known."""
    rows = [(name, age, 0.02 * (i + 1)) for i, name in enumerate(NAMES) for age in AGES]
    rates = pd.DataFrame(rows, columns=["region", "age", "mx"])
    rates.loc[(rates.region == "NA") & (rates.age == 30), "mx"] = np.nan
    table = rates.oldage.life_table(errors="ignore")
    return table.assign(region=table.region.replace("<b>&amp;", NAMES[3]))


@pytest.fixture(scope="module")
def corrected(recent):
    return recent.query("year >= 2018").oldage.correct(errors="ignore")


def written(table, folder, **options):
    oa.write_workbook(table, folder / "t.xlsx", **options)
    return openpyxl.load_workbook(folder / "t.xlsx")


def reads_back(path, table):
    pd.testing.assert_frame_equal(
        oa.read_table(path), table, check_dtype=False, check_like=True, rtol=1e-13
    )


def test_the_summary_has_four_ages_with_intervals_and_cautions(corrected, tmp_path):
    book = written(corrected, tmp_path, interval=0.95, notes="From the register.")
    assert book.sheetnames == ["Summary", "Tables", "Findings", "Method"]
    header, *rows = book["Summary"].values
    summary = pd.DataFrame(rows, columns=header)
    for age in (0, 60, 65, 80):
        for bound in ("", "_lower", "_upper"):
            expected = corrected[f"ex{bound}"][corrected.age == age]
            assert summary[f"e{age}{bound}"].tolist() == expected.tolist()
    assert header[-2:] == ("status", "caution")
    text = " ".join(row[1] for row in book["Method"].values)
    assert all(part in text for part in ("95% interval", "From the register.", version()))
    reads_back(tmp_path / "t.xlsx", corrected)


def test_tables_have_age_labels_formats_and_frozen_headers(tables, tmp_path):
    page = written(tables, tmp_path)["Tables"]
    assert [page.cell(row, 2).value for row in (2, 3, 4, 20)] == [0, "1-4", "5-9", "85+"]
    formats = {head.value: cell.number_format for head, cell in zip(page[1], page[2], strict=True)}
    assert [formats[name] for name in ("mx", "lx", "ex")] == ["0.00000", "#,##0", "0.00"]
    assert page.freeze_panes == "C2"


def test_text_is_never_a_formula_and_comes_back_unchanged(tables, tmp_path):
    book = written(tables, tmp_path, notes="=2+2")
    assert "f" not in {cell.data_type for page in book for row in page for cell in row}
    assert "1 of 6 populations" in str(list(book["Method"].values))
    reads_back(tmp_path / "t.xlsx", tables)


def test_a_cube_a_lone_table_and_a_label_added_at_the_end(corrected, tables, tmp_path):
    path = tmp_path / "t.xlsx"
    oa.write_workbook(corrected.oldage.to_cube(), path)
    assert oa.read_table(path).ex.tolist() == corrected.ex.tolist()
    lone = tables[tables.region == "007"].drop(columns="region").reset_index(drop=True)
    oa.write_workbook(lone, path)
    reads_back(path, lone)
    both = pd.concat([lone.assign(source="a"), lone.assign(source="b")], ignore_index=True)
    oa.write_workbook(both.sort_values("age", kind="stable"), path)
    reads_back(path, both)


def test_the_row_limit_is_excels():
    assert sheets.SHEET_ROWS == 2**20


def test_a_plain_sheet_takes_rows_up_to_the_limit_and_no_more(tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "SHEET_ROWS", 10)
    write_table(pd.DataFrame({"a": range(9)}), tmp_path / "full.xlsx")
    assert openpyxl.load_workbook(tmp_path / "full.xlsx", read_only=True).active.max_row == 10
    with pytest.raises(oa.OldAgeError, match="10 rows, more than a sheet holds"):
        write_table(pd.DataFrame({"a": range(10)}), tmp_path / "over.xlsx")
    assert [file.name for file in tmp_path.iterdir()] == ["full.xlsx"]


@pytest.mark.parametrize(("limit", "rows"), [(77, [77, 39]), (76, [58, 58])])
def test_tables_go_on_in_another_sheet_and_none_is_split(
    tables, tmp_path, monkeypatch, limit, rows
):
    monkeypatch.setattr(sheets, "SHEET_ROWS", limit)
    book = written(tables, tmp_path)
    assert [book[name].max_row for name in ("Tables", "Tables 2")] == rows
    reads_back(tmp_path / "t.xlsx", tables)


def test_a_summary_that_lost_a_row_is_refused(tables, tmp_path):
    book = written(tables, tmp_path)
    book["Summary"].delete_rows(2)
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(oa.OldAgeError, match="no longer has one row for each population"):
        oa.read_table(tmp_path / "t.xlsx")


def test_dates_stay_dates(tmp_path):
    dates = pd.to_datetime(["1850-07-01", "1997-08-01", None])
    write_table(pd.DataFrame({"date": dates, "a": 1}), tmp_path / "t.xlsx")
    cells = [cell.value for cell in openpyxl.load_workbook(tmp_path / "t.xlsx").active["A"][1:]]
    assert cells == ["1850-07-01", dates[1], None]


def test_what_is_no_life_table_or_no_workbook_is_refused(tables, recent, tmp_path):
    with pytest.raises(oa.OldAgeError, match="not a finished life table"):
        oa.write_workbook(recent, tmp_path / "t.xlsx")
    with pytest.raises(oa.OldAgeError, match=r"should end in \.xlsx"):
        oa.write_workbook(tables, tmp_path / "t.csv")
    assert not list(tmp_path.iterdir())


def test_it_reads_back_after_libreoffice_has_saved_it(tables, tmp_path):
    if not shutil.which("soffice"):
        skip_or_fail("needs LibreOffice")
    oa.write_workbook(tables, tmp_path / "t.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    words = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        "saved",
        "t.xlsx",
    ]
    subprocess.run(words, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    reads_back(tmp_path / "saved/t.xlsx", tables)

"""Users' text stays text, and a file is written whole or not at all."""

import csv
import os

import openpyxl
import pandas as pd
import pytest

import pandas_oldage as oa
from pandas_oldage._output.tables import whole_file, write_table
from tests.files.samples import clean, same

NAMES = ["=1+1", "<script>", "+SUM(A1)", "-2+3", "@cmd", "'=1", 'a,"b"', "#N/A", "São Tomé"]


@pytest.fixture(scope="module")
def table():
    return pd.concat(clean().assign(**{"=region": name}) for name in NAMES).oldage.tidy()


def test_text_stays_text_in_xlsx(table, tmp_path):
    write_table(table, tmp_path / "out.xlsx")
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "out.xlsx").active for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n", "b"}
    assert {*NAMES, "=region"} <= {cell.value for cell in cells if cell.data_type == "s"}


def test_text_stays_text_in_csv(table, tmp_path):
    write_table(table.assign(change=-1.5), tmp_path / "out.csv")
    with open(tmp_path / "out.csv", newline="", encoding="utf-8") as file:
        cells = {cell for row in csv.reader(file) for cell in row}
    assert {cell for cell in cells if cell[0] in "=+-@"} == {"-1.5"}
    assert {"'=1+1", "<script>", "'=region"} <= cells


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".csv.gz", ".xlsx", ".parquet"])
def test_what_is_written_reads_back(table, tmp_path, suffix):
    for frame in (table, table.oldage.life_table(), table.oldage.classical()):
        write_table(frame, tmp_path / f"out{suffix}")
        same(oa.read_table(tmp_path / f"out{suffix}"), frame)


def test_a_failure_leaves_the_old_file_and_no_other(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old")

    def interrupted():
        with whole_file(path) as draft:
            draft.write_text("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize("link", [None, os.symlink, os.link])
def test_an_input_is_never_written_over(table, tmp_path, link):
    source = target = tmp_path / "in.csv"
    source.write_text("input")
    if link:
        link(source, target := tmp_path / "other.csv")
    with pytest.raises(oa.OldAgeError, match="over the input"):
        write_table(table, target, [source])
    assert source.read_text() == "input"


@pytest.mark.parametrize(("name", "message"), [("a.doc", "format"), ("no/a.csv", "not exist")])
def test_impossible_targets(table, tmp_path, name, message):
    with pytest.raises(oa.OldAgeError, match=message):
        write_table(table, tmp_path / name)
    assert not list(tmp_path.iterdir())

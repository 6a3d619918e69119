"""Input past the limits is refused before it is unpacked or laid out, as peak memory shows."""

import gzip
import io
import tracemalloc
import zipfile

import openpyxl
import pandas as pd
import pytest

import pandas_oldage as oa
from pandas_oldage._files.formats import source, workbooks
from tests.files.samples import clean, same


def refused(path, message, megabytes, read=oa.read_table):
    tracemalloc.start()
    try:
        with pytest.raises(oa.OldAgeError, match=message):
            read(path)
        assert tracemalloc.get_traced_memory()[1] < megabytes * 1e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("read", [oa.read_table, oa.read_hmd, oa.read_hld])
def test_too_many_bytes(tmp_path, read):
    with open(tmp_path / "large.csv", "wb") as file:
        file.truncate(500_000_001)
    refused(tmp_path / "large.csv", "500,000,000 bytes", 1, read)


def test_packed_data_are_not_unpacked_past_the_limit(save, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 2_000_000)
    refused(save(gzip.compress(b"0" * 1_000_000) * 100), "when unpacked", 6)
    monkeypatch.setattr(workbooks, "MAX_WORKBOOK_BYTES", 2_000_000)
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b"0" * 5_000_000)
    refused(save(data.getvalue()), "when unpacked", 2)


def test_too_many_rows(save):
    refused(save(b"age,deaths\n" + b"1\n" * 10_000_001), "10,000,000 rows", 100)


def test_too_many_columns(save):
    refused(save(b"age,deaths" + b",x" * 5000 + b"\n70,1\n"), "5,000 columns", 10)
    wide = pd.DataFrame([range(5001)]).rename(columns=str)
    refused(save(wide.to_parquet()), "5,000 columns", 20)


def test_one_wide_row_does_not_pad_a_long_table(save):
    refused(save(b"age,deaths\n" + b"70,1\n" * 20_000 + b"," * 4000), "50,000,000 cells", 20)


def test_too_many_sections(save):
    refused(save(b"age,deaths\n" + b"North\n70+,1\n" * 10_001), "10,000 tables", 20)


def test_a_stray_cell_far_down_a_sheet(tmp_path):
    book = openpyxl.Workbook()
    for row in [list(clean()), *clean().to_numpy().tolist()]:
        book.active.append(row)
    book.active["ZZ100000"] = "note"
    book.save(tmp_path / "a.xlsx")
    same(oa.read_table(tmp_path / "a.xlsx"), clean())


@pytest.mark.parametrize("row", ["2020,99999,1", "99999,80,1"])
def test_a_stray_age_or_year(save, row):
    refused(save(f"year,age,deaths\n2020,70,1\n2020,75,1\n{row}"), "99999", 5)

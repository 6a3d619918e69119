"""Workbooks, archives and the files of statistical programs."""

import bz2
import io
import lzma
import zipfile

import openpyxl
import pandas as pd
import pytest
import rdata
import xlsxwriter

import pandas_oldage as oa
from tests.files.samples import clean, expand, same, workbook

pytestmark = pytest.mark.filterwarnings("error::pandas_oldage.OldAgeWarning")

TEXT = expand("sex,age,deaths,population\nF,{age},{df},{pf}\nM,{age},{dm},{pm}")
FRAME = pd.read_csv(io.StringIO(TEXT), dtype={"sex": object, "age": object})


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def test_archives(save, tmp_path):
    book = workbook(tmp_path / "a.xlsx", {"a": TEXT.replace(",", "|")}).read_bytes()
    for data in (
        zipped({"d/1.csv": TEXT, "d/1_MetaData.csv": "a,b", "__MACOSX/._1.csv": "x"}),
        zipped({"a.xlsx": book}),
        bz2.compress(TEXT.encode()),
        lzma.compress(TEXT.encode()),
    ):
        same(oa.read_table(save(data)), clean())
    path = save(zipped({"a.csv": TEXT, "b.csv": "age,deaths\n70+,1"}))
    with pytest.raises(oa.OldAgeError, match=r"several files.*sheet='a\.csv'"):
        oa.read_table(path)
    same(oa.read_table(path, sheet="a.csv"), clean())


def test_stata_with_value_labels(tmp_path):
    frame = FRAME.assign(sex=(FRAME.sex == "F").astype("int8"))
    frame.to_stata(tmp_path / "a", write_index=False, value_labels={"sex": {0: "Men", 1: "Women"}})
    same(oa.read_table(tmp_path / "a"), clean())


def test_r_files(tmp_path):
    rdata.write_rds(tmp_path / "a", FRAME)
    same(oa.read_table(tmp_path / "a"), clean())
    rdata.write_rda(tmp_path / "b", {"one": FRAME, "two": FRAME, "n": 3}, compression="xz")
    assert set(oa.read_table(tmp_path / "b").sheet) == {"one", "two"}
    same(oa.read_table(tmp_path / "b", sheet="two"), clean())


PC_AXIS = """CHARSET="ANSI";CODEPAGE="iso-8859-15";LANGUAGES="fi","en";
TITLE="Väestö";TITLE[en]="Population";UNITS="tuhatta";UNITS[en]="thousands";
STUB="Ikä";STUB[en]="Age";HEADING="Sukupuoli";HEADING[en]="Sex";
VALUES("Ikä")="a","b";VALUES[en]("Age")="80 - 84",
"85 -";VALUES("Sukupuoli")="c","d";VALUES[en]("Sex")="Males","Females";
DATA=
1.5 2.5
"..." 3;
"""


def test_pc_axis_in_two_languages(save, capsys):
    table = oa.read_table(save(PC_AXIS.encode("latin-1")))
    assert table.exposure.fillna(-1).tolist() == [2500, 3000, 1500, -1]
    assert capsys.readouterr() == ("", "")
    with pytest.raises(oa.OldAgeError, match="span 4 cells, but it has 3"):
        oa.read_table(save(PC_AXIS.replace(" 3;", ";").encode()))


def test_a_formula_without_a_value_is_named(tmp_path):
    rows = [["Age", "Deaths", "Check"], ["70-74", 1, "=B2"], ["75+", "=1+1", "=B3"]]
    with xlsxwriter.Workbook(tmp_path / "zeros.xlsx") as book:
        sheet = book.add_worksheet()
        for i, row in enumerate(rows):
            sheet.write_row(i, 0, row)
    workbook(tmp_path / "empty.xlsx", {"a": "\n".join("|".join(map(str, row)) for row in rows)})
    for name in ("zeros.xlsx", "empty.xlsx"):
        with pytest.raises(oa.OldAgeError, match=r"without a value in B3\. Open .* save"):
            oa.read_table(tmp_path / name)


def test_a_formula_with_a_value_is_read(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["Age", "70-74", "75+"])
        sheet.write(0, 1, "Deaths")
        sheet.write_formula(1, 1, "=1-1", None, 0)
        sheet.write_formula(2, 1, "=1+1", None, 2)
    assert oa.read_table(tmp_path / "a.xlsx").deaths.tolist() == [0, 2]


def test_an_error_in_a_cell_is_not_missing_in_silence(tmp_path):
    path = workbook(tmp_path / "a.xlsx", {"a": "Age|Deaths\n70-74|1\n75+|#REF!"})
    with pytest.warns(oa.OldAgeWarning, match="#REF!"):
        oa.read_table(path)


def test_a_hidden_sheet_is_accounted_for(tmp_path):
    path = workbook(tmp_path / "a.xlsx", dict.fromkeys("ab", TEXT.replace(",", "|")))
    book = openpyxl.load_workbook(path)
    book["b"].sheet_state = "hidden"
    book.save(path)
    same(oa.read_table(path), clean())
    assert "hidden" in oa.read_table(path, explain=True).query("sheet == 'b'").reason.item()


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"%PDF-1.7\n", "PDF"),
        (b"$FL2@(#) SPSS DATA FILE", "SPSS"),
        (b"\x89HDF\r\n", "NetCDF"),
        (b"<html><table><tr><td>Age", "HTML"),
        (b'{"class": "dataset"}', "JSON"),
        (b'<?xml version="1.0"?><message/>', "XML"),
        (b"7z\xbc\xaf'", "7-Zip"),
        (zipped({"word/document.xml": ""}), "Word"),
        (zipped({"xl/workbook.bin": ""}), "xlsb"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_other_formats_are_named(save, content, name):
    with pytest.raises(oa.OldAgeError, match=f"It is .*{name}"):
        oa.read_table(save(content))

"""Other containers, encodings, separators and spellings of numbers give the clean result."""

import gzip
import io

import numpy as np
import pandas as pd
import pytest

import pandas_oldage as oa
from tests.files.samples import clean, expand, same, workbook

pytestmark = pytest.mark.filterwarnings("error::pandas_oldage.OldAgeWarning")

TEXT = expand("sex,age,deaths,population\nF,{age},{df},{pf}\nM,{age},{dm},{pm}")
LINES = TEXT.splitlines()
PLACE = "region,age,deaths\nREGION,{age},{dt}"


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_unicode_and_line_ends(save, encoding, end):
    text = TEXT.replace("-", "–").replace("\n", end)
    same(oa.read_table(save(text.encode(encoding))), clean())


@pytest.mark.parametrize(
    ("encoding", "region"),
    [("cp1252", "São Tomé"), ("cp1251", "Московская область"), ("cp1250", "Województwo łódzkie")],
)
def test_a_code_page_is_guessed_aloud_or_given(save, encoding, region):
    path = save(expand(PLACE).replace("REGION", region).encode(encoding))
    with pytest.warns(oa.OldAgeWarning, match=f"read as {encoding}.*encoding="):
        assert set(oa.read_table(path).region) == {region}
    assert set(oa.read_table(path, encoding=encoding).region) == {region}


@pytest.mark.parametrize("separator", ["\t", ";", "|", " ", ", ", " ; ", "   "])
def test_separators(save, separator):
    same(oa.read_table(save(TEXT.replace(",", separator))), clean())


def test_a_separator_that_is_given_or_declared(save):
    same(oa.read_table(save(TEXT.replace(",", "~")), separator="~"), clean())
    same(oa.read_table(save("sep=~\n" + TEXT.replace(",", "~"))), clean())


@pytest.mark.parametrize(
    "lines",
    [
        ["Table 3. Deaths and population; 2020", "", *LINES],
        ["# exported by hand", *LINES, "# end"],
        [*LINES, "", "Source: the census, 2020", "1,Provisional figures for the year"],
        [",,,", *LINES[:3], "", ",,,", *LINES[3:], ",,,"],
        [*LINES[:5], LINES[0], *LINES[5:]],
        [f",{line},," for line in LINES],
        ['"' + line.replace(",", '","') + '"' for line in LINES],
        [LINES[0].upper(), *LINES[:0:-1]],
    ],
)
def test_titles_notes_and_empty_rows(save, lines):
    same(oa.read_table(save("\n".join(lines).encode())), clean())


def test_the_format_is_told_from_the_content(save, tmp_path):
    same(oa.read_table(save(gzip.compress(TEXT.encode()), "a.txt")), clean())
    same(oa.read_table(workbook(tmp_path / "b.csv", {"a": TEXT.replace(",", "|")})), clean())
    frame = pd.read_csv(io.StringIO(TEXT))
    for variant in (frame, frame.set_index(["sex", "age"]), frame.astype({"age": "category"})):
        same(oa.read_table(save(variant.to_parquet(), "c.dat")), clean())


@pytest.mark.parametrize(
    ("cells", "numbers"),
    [
        ("1234,5;12,25", [1234.5, 12.25]),
        ("1.234,5;987", [1234.5, 987]),
        ("1,234.5;987", [1234.5, 987]),
        ("1 234;1\u202f234\u202f567", [1234, 1234567]),
        ("1'234;12", [1234, 12]),
        ("12,34,567;1,234", [1234567, 1234]),
        ("1.234.567;1.234", [1234567, 1234]),
        ("0,125;1,234", [0.125, 1.234]),
        ("1,5E+03;,5", [1500, 0.5]),
        ("1234¹;56*;78 p;90 (a)", [1234, 56, 78, 90]),
        ("..;:;NA;.;5", [np.nan] * 4 + [5]),
    ],
)
def test_spellings_of_numbers(save, cells, numbers):
    rows = [f"{70 + i};{cell}" for i, cell in enumerate(cells.split(";"))]
    table = oa.read_table(save("\n".join(["age;deaths", *rows])))
    np.testing.assert_array_equal(table.deaths, numbers)


def test_an_ambiguous_decimal_mark_is_asked_for(save):
    path = save("age;deaths\n70;1.234\n71;2.345")
    with pytest.raises(oa.OldAgeError, match=r"'1\.234'.*decimal="):
        oa.read_table(path)
    assert oa.read_table(path, decimal=",").deaths.tolist() == [1234, 2345]
    assert oa.read_table(path, decimal=".").deaths.tolist() == [1.234, 2.345]


def test_a_dash_is_not_taken_for_zero_in_silence(save):
    path = save("age,deaths\n103,2\n104,-\n105+,1")
    with pytest.warns(oa.OldAgeWarning, match="dash='zero'"):
        assert np.isnan(oa.read_table(path).deaths[1])
    assert oa.read_table(path, dash="zero").deaths.tolist() == [2, 0, 1]
    assert np.isnan(oa.read_table(path, dash="missing").deaths[1])


@pytest.mark.parametrize("keys", [["NA", "ZA"], ["01", "1"], ["1.1", "1.10"], ["1E2", "None"]])
def test_codes_stay_as_they_are(save, keys):
    rows = [f"{key},{{age}},{{dt}}" for key in keys]
    assert oa.read_table(save("\n".join(["code,age,deaths", *rows]))).code.unique().tolist() == keys


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"age,deaths\n", "no rows with ages"),
        (b"a,b\n1,2\n", "age="),
        (b"age,deaths\n70,1,234\n75,20\n", "Line 2 has 3 fields"),
        (b"age,deaths,population\n70,1,234\n75,20", "Line 3.*cut short"),
        (b"age deaths population note\n70 1 234 1\n75  200 1\n", "Line 3"),
        (b'age,deaths\n70,"1\n75,2\n', "Line 2.*quotation"),
        (b"age,deaths\n70,1\n75,l2\n", r"'l2' \(line 3"),
        (b"age;deaths\n70;1.5\n75;2,5\n", "mixes decimal marks"),
        (b"age,deaths,deaths\n70,1,2\n75,2,3\n", "same thing"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-20], "cut short"),
        ("r,age,deaths\nÅÄÖåäö,70,1\n".encode() + b"\xe9,75,2", "except in line 3"),
        (b"\xd0\xcf\x11\xe0....", "xlsx"),
        (b"PK\x03\x04....", "xlsx"),
        (b"PAR1....", "Parquet"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_faults_are_named_with_the_file(save, content, message):
    with pytest.raises(oa.OldAgeError, match=f"(?s)broken.csv: .*{message}"):
        oa.read_table(save(content, "broken.csv"))


def test_paths_that_are_no_file(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(oa.OldAgeError, match="cannot be opened"):
            oa.read_table(path)
    with pytest.raises(oa.OldAgeError, match="not a list"):
        oa.read_table([tmp_path])


@pytest.mark.parametrize(
    "option",
    [
        *({"decimal": ";"}, {"separator": "ab"}, {"encoding": "klingon"}, {"values": "births"}),
        *({"unit": 0}, {"rate_per": "1000"}, {"unknown": "keep"}, {"sheet": 0}, {"dash": 0}),
        *({"deaths": "Tote"}, {"by": "region"}, {"values": ["deaths", "deaths"]}),
    ],
    ids=str,
)
def test_bad_options_are_named(save, option):
    with pytest.raises(oa.OldAgeError, match=f"{next(iter(option))}="):
        oa.read_table(save(TEXT), **option)


def test_choosing_a_sheet(tmp_path):
    sheets = {name: expand(f"Age|Deaths\n{{age}}|{{d{name[0]}}}") for name in ("first", "more")}
    path = workbook(tmp_path / "a.xlsx", sheets)
    assert oa.read_table(path).sheet.unique().tolist() == ["first", "more"]
    for sheet in ("more", 1):
        same(oa.read_table(path, sheet=sheet), clean(["deaths"], ["male"]).drop(columns="sex"))
    with pytest.raises(oa.OldAgeError, match="'first', 'more'"):
        oa.read_table(path, sheet="third")


def test_a_sheet_of_numbers_is_not_left_out_in_silence(tmp_path):
    sheets = {"a": expand("Age|Deaths\n{age}|{df}"), "b": expand("Ikä|Kuolleet\n{x}|{dm}")}
    with pytest.warns(oa.OldAgeWarning, match="'b' have numbers"):
        assert len(oa.read_table(workbook(tmp_path / "a.xlsx", sheets))) == 4


def test_formulas_without_values_are_named(tmp_path):
    path = workbook(tmp_path / "a.xlsx", {"a": "Age|Deaths\n70|=1+1\n75|=2+2"})
    with pytest.raises(oa.OldAgeError, match="formulas"):
        oa.read_table(path)

"""Every number is used or left out for a reason, and what is read is checked against the file."""

import re

import numpy as np
import pytest

import pandas_oldage as oa
from pandas_oldage._files.options import parse_range
from tests.files.offices import TEXT
from tests.files.samples import clean, expand, same

pytestmark = pytest.mark.filterwarnings("error::pandas_oldage.OldAgeWarning")


def lines(text):
    return text.replace(" / ", "\n")


def test_explain_gives_each_column_and_label_its_use(save):
    text = (
        "Table 1 / Area,Age,Deaths,Per cent,Population ('000) / A,70-74,30,25,1 / A,75+,90,75,0.6"
        " / A,Total,120,100,1.6 / A,Median age,81,,76"
    )
    account = oa.read_table(save(lines(text)), explain=True)
    assert set(account[["cells", "text", "use"]].itertuples(index=False, name=None)) >= {
        ("A3:A5", "Area", "key"),
        ("B3:B5", "Age", "age"),
        ("C3:C5", "Deaths", "deaths"),
        ("D3:D5", "Per cent", "left out"),
        ("E3:E5", "Population ('000)", "exposure"),
        ("E3:E5", "Population ('000)", "unit"),
        ("6:6", "A | Median age | 81 | 76", "left out"),
        ("", "75+", "age 75+"),
        ("", "Total", "check"),
    }
    assert (account.reason != "").all()
    assert (
        account.query("text == 'the ages add up to the total of deaths'").reason.item() == "holds"
    )


def test_a_refused_file_is_explained_as_far_as_it_was_read(save):
    account = oa.read_table(save("Age,Tote\n70,1\n75,2"), explain=True)
    assert account.use.tolist() == ["age", "left out", "refused"]


@pytest.mark.parametrize("name", sorted(TEXT.keys() - {"eurostat bulk"}))
def test_every_number_lies_in_some_cells_of_the_account(save, name):
    style = TEXT[name]
    text = expand(style.template, style.labels)
    account = oa.read_table(save(text.encode()), **dict(style.options), explain=True)
    assert "refused" not in set(account.use)
    areas = [
        area for cells in account.cells for area in map(parse_range, cells.split(", ")) if area
    ]
    for number, line in enumerate(text.splitlines(), 1):
        if re.search(r"(?:^|[,;\t|])\d{3,6}(?:[,;\t]\d|$)", line) and "2020" not in line:
            assert any(area.top <= number <= area.bottom for area in areas), line


LIFE = "Age,qx,lx,dx,ex / 80,0.1,1000,100,6.0 / 81,0.2,900,180,5.6 / 82+,1,720,720,5.9"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "Age,Deaths / 0,50 / 1-4,10 / 5+,900 / Total,1000",
            "ages give 960 and the total is 1,000",
        ),
        ("Age,Deaths / 70-74,500 / 75+,900 / Total,1000", "does not add up"),
        ("Deaths / Age,Male,Female,Total / 70-74,10,20,90 / 75+,30,40,70", "females and males"),
        ("Age,Population / 0-14,20.5 / 15-64,61.2 / 65+,18.3", "adds up to 100"),
        ("Population / Age,M,F / 0-14,10.5,9.5 / 15-64,30.2,31.3 / 65+,8,10.5", "adds up to 100"),
        (LIFE.replace("0.2,", "0.4,"), r"l\(x\+n\) = lx \(1 - qx\).*age 81"),
        (LIFE.replace("180", "108"), "dx = lx"),
        (LIFE.replace("5.6", "8.6"), "= Lx"),
        ("Age,mx,qx / 80,0.5,0.05 / 81,0.6,0.06 / 82+,0.7,1", "<= qx <="),
        (
            "Age,Deaths,,, / ,Male,Female,Total,Other / 70,1,2,5,2 / 75,3,4,8,1",
            "'Deaths Other' were left",
        ),
        ("Age,Deaths / 70-74,30 / 72,4 / 75+,90", "'72' lie inside"),
        ("Age,Population,Tote / 70-74,900,30 / 75+,600,90", "'Tote' were left out"),
        ("a,b / 1,2 / 3,4 / 5,6 / Age,Deaths / 70+,9", "lines 2 to 4 have no header"),
        ("Age,Deaths,Population / 80-84,9,90 / 85-89,9, / 90+,9,", "from age 85.*open_age=85"),
    ],
)
def test_a_mismatch_with_the_file_is_a_warning(save, text, message):
    with pytest.warns(oa.OldAgeWarning, match=message):
        oa.read_table(save(lines(text)))


@pytest.mark.parametrize(
    "text",
    [
        LIFE,
        "Age,Deaths / 70-74,30 / 75+,90 / All ages,500",
        "Age,Deaths / 0-4,33 / 5-9,9 / 10+,90 / Total,134",
        "Age,Deaths / 0-4,30 / 5-9,.. / 10+,90 / Total,140",
    ],
)
def test_rounding_and_parts_of_a_table_are_no_mismatch(save, text):
    assert len(oa.read_table(save(lines(text)))) > 1


GOOD = "Area,Age,Deaths,Population\nA,{age},{df},{pf}\nC,{age},{df},{pf}\n"


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("B,Total,5,50", "only totals"),
        ("B,70-74,1,10 / B,80+,2,20", "gap"),
        ("B,70-74,1,10 / B,70-74,2,10 / B,75+,2,20", "duplicate"),
        ("B,70-74,1,10 / B,75+,-2,20", "negative"),
        ("B,70-74,1,10 / B,Old,2,20", "cannot be read"),
        ("B,70-74,1,10 / B,75-79,1,10 / B,70-79,9,90 / B,80+,2,20", "not their sum"),
    ],
)
def test_one_faulty_population_is_left_out(save, rows, fault):
    with pytest.warns(oa.OldAgeWarning, match=f"1 of 3 populations.*{fault}.*Area=B"):
        table = oa.read_table(save(GOOD + lines(rows)))
    assert table.Area.unique().tolist() == ["A", "C"]
    same(table[:4].drop(columns="Area"), clean(sexes=["female"]).drop(columns="sex"))


def test_duplicates_in_most_populations_are_a_fault_of_the_file(save):
    with pytest.raises(oa.OldAgeError, match="duplicate"):
        oa.read_table(save(GOOD + GOOD.partition("\n")[2] + "B,70+,1,10"))


def test_the_days_of_the_first_year_are_summed_with_their_rates(save):
    text = "Age,Deaths,mx / <28 days,30,0.3 / 1-11 months,10,0.0125 / 1-4,4,0.001 / 5+,90,0.01"
    table = oa.read_table(save(lines(text)))
    np.testing.assert_allclose(
        table.loc[0, ["age", "deaths", "mx"]].astype(float), [0, 40, 40 / 900]
    )

"""Layouts that could be misread, with the right table written out, and files read together."""

import io

import pandas as pd
import pytest

import pandas_oldage as oa
from tests.files.samples import DEATHS, PEOPLE, clean, same

pytestmark = pytest.mark.filterwarnings("error::pandas_oldage.OldAgeWarning")

ACROSS = (
    "year,sex,age,deaths / 2020,female,88,1 / 2020,female,89,2 / 2020,female,90*,3 / "
    "2020,male,88,4 / 2020,male,89,5 / 2020,male,90*,6"
)
# The file, and the table. A slash between spaces ends a line, and a star marks the open group.
CASES = {
    "years across": (
        "Deaths / Age,2019,2020 / 70-74,1,2 / 75+,3,4",
        "year,age,deaths / 2019,70,1 / 2019,75*,3 / 2020,70,2 / 2020,75*,4",
    ),
    "years down and ages across": (
        "Deaths / ,70-74,75-79,80+ / 2019,1,2,3 / 2020,4,5,6",
        "year,age,deaths / 2019,70,1 / 2019,75,2 / 2019,80*,3 / 2020,70,4 / 2020,75,5 / 2020,80*,6",
    ),
    "ages across, after their total": (
        "Population / Name,All ages,Age 88,Age 89,Age 90+ / A,60,30,20,10",
        "Name,age,exposure / A,88,30 / A,89,20 / A,90*,10",
    ),
    "ages over sexes": (
        "Deaths / Year,88,,89,,90+, / ,F,M,F,M,F,M / 2020,1,4,2,5,3,6",
        ACROSS,
    ),
    "sexes and ages in one heading": (
        "Deaths / Year,F88,F89,F90+,M88,M89,M90+ / 2020,1,2,3,4,5,6",
        ACROSS,
    ),
    "measures and ages in one heading": (
        "Name,deaths_80_84,deaths_85_89,deaths_90plus / A,1,2,3",
        "Name,age,deaths / A,80,1 / A,85,2 / A,90*,3",
    ),
    "thousands that are no unit": (
        "Thousand Oaks / Age,Population / 70+,5000 / Rounded to the nearest thousand.",
        "age,exposure / 70*,5000",
    ),
    "a power of ten": ("Age,UNIT_MULT,Population / 70+,3,1.5", "age,exposure / 70*,1500"),
    "a second table for other years": (
        "Deaths / ,2019 / 70-74,1 / 75-79,2 / 80+,3 / Deaths / ,2020 / 70-74,4 / 75-79,5 / 80+,6",
        "year,age,deaths / 2019,70,1 / 2019,75,2 / 2019,80*,3 / 2020,70,4 / 2020,75,5 / 2020,80*,6",
    ),
    "a second table for other ages": (
        "Deaths / Name,80,81,82,83,84 / A,1,2,3,4,5 / Deaths / Name,85,86,87,88,89+ / A,6,7,8,9,10",
        "Name,age,deaths / " + " / ".join(f"A,{79 + i},{i}" for i in range(1, 10)) + " / A,89*,10",
    ),
    "an HMD cohort file saved from a spreadsheet": (
        "Ruritania, Death rates (cohort 1x1) / Year,Age,Female,Male / 1900,110+,0.7,0.8",
        "cohort,sex,age,mx / 1900,female,110*,0.7 / 1900,male,110*,0.8",
    ),
    "regions across": (
        "Deaths by region / Age,Total,North / 70-74,3,1 / 75+,7,4",
        "group,age,deaths / North,70,1 / North,75*,4 / Total,70,3 / Total,75*,7",
    ),
    "merged cells": (
        "Region,Age,Deaths / A,70-74,1 / ,75+,2 / B,70-74,3 / ,75+,4 / Total,,10",
        "Region,age,deaths / A,70,1 / A,75*,2 / B,70,3 / B,75*,4",
    ),
    "a grand total below merged ages": (
        "Area,Age,Sex,Deaths / A,70-74,M,1 / ,,F,2 / ,75+,M,3 / ,,F,4 / Total,,,10",
        "Area,sex,age,deaths / A,female,70,2 / A,female,75*,4 / A,male,70,1 / A,male,75*,3",
    ),
    "sections within sections": (
        "Age,Deaths / North / Males / 70+,1 / Females / 70+,2 / South / Males / 70+,3",
        "section,sex,age,deaths / North,female,70*,2 / North,male,70*,1 / South,male,70*,3",
    ),
    "regions among the ages": (
        "Age,Deaths / North,3 / 70-74,1 / 75+,2 / South,7 / 70-74,3 / 75+,4",
        "section,age,deaths / North,70,1 / North,75*,2 / South,70,3 / South,75*,4",
    ),
    "a table folded to fit the page": (
        "Age,Deaths,Age,Deaths / 70,1,72,3 / 71,2,73+,4",
        "age,deaths / 70,1 / 71,2 / 72,3 / 73*,4",
    ),
    "tables side by side in different orders": (
        "Age,Deaths,,Age,Population / 70-74,1,,75+,20 / 75+,2,,70-74,10",
        "age,deaths,exposure / 70,1,10 / 75*,2,20",
    ),
    "codes for the age groups": (
        "Age,Age group,Deaths / 1,70-74,5 / 2,75+,6",
        "age,deaths / 70,5 / 75*,6",
    ),
    "single ages beside their groups": (
        "Age,Age group,Deaths / 73,70-74,1 / 74,70-74,2 / 75,75+,3",
        "age,deaths / 73,1 / 74,2 / 75*,3",
    ),
    "an upper bound that closes the table": (
        "age_start,age_end,deaths / 75,79,1 / 80,84,2",
        "age,deaths / 75,1 / 80,2",
    ),
    "numbered columns above age 0": (
        "Age,Deaths,Population / 1,2,3 / 0,5,50 / 1-4,2,200 / 5+,9,900",
        "age,deaths,exposure / 0,5,50 / 1,2,200 / 5*,9,900",
    ),
    "parts of the first year": (
        "Age,Deaths / Under 1,10 / 0-27 days,7 / 1-11 months,3 / 1-4,4 / 5+,50",
        "age,deaths / 0,10 / 1,4 / 5*,50",
    ),
    "a total without a label": (
        "Age,Deaths / 70-74,10 / 75+,20 / ,30",
        "age,deaths / 70,10 / 75*,20",
    ),
    "H and M for men and women": (
        "Defunciones / Edad,H,M / 70+,1,2",
        "sex,age,deaths / female,70*,2 / male,70*,1",
    ),
    "deaths counted in persons": ("Deaths by age / Age,Persons / 70+,5", "age,deaths / 70*,5"),
    "a title that names no sex": ("By manner of death / Age,Deaths / 70+,5", "age,deaths / 70*,5"),
    "q above the unit 'rate'": (
        "Age,lx,qx / ,no.,rate / 70,1000,0.02 / 71,980,0.03",
        "age,qx,lx / 70,0.02,1000 / 71,0.03,980",
    ),
    "q in per cent": ("Age,qx (%) / 70,0.5 / 71+,100", "age,qx / 70,0.005 / 71*,1"),
    "small rates per thousand": (
        "Death rates per 1000 / Age,mx / 20-24,0.5 / 25-29,0.6",
        "age,mx / 20,0.0005 / 25,0.0006",
    ),
    "thousands in a note": (
        "Age,Population / 70+,1.5 / Note: figures in thousands.",
        "age,exposure / 70*,1500",
    ),
    "lakhs": ("Age,Population (in lakhs) / 70+,1.5", "age,exposure / 70*,150000"),
    "groups that share their bounds": (
        "Age (years),qx / 98–99,0.3 / 99–100,0.4 / 100 and over,1",
        "age,qx / 98,0.3 / 99,0.4 / 100*,1",
    ),
    "a life table in words": (
        "Exact age,Death probability a,Number of lives b / 70,0.02,1000 / 71,0.03,980",
        "age,qx,lx / 70,0.02,1000 / 71,0.03,980",
    ),
    "a life table in the rows": (
        "Indicator,Age,Value / nMx - death rate,85+,0.2 / lx - people left alive,85+,900",
        "age,mx,lx / 85*,0.2,900",
    ),
    "years as the unit of life expectancy": (
        ",lx,ex / Age,no.,years / 80,1000,6.0 / 81+,900,5.6",
        "age,lx,ex / 80,1000,6.0 / 81*,900,5.6",
    ),
    "a width beside the age": (
        'Index,Age (x),Age interval (n),"Central death rate m(x,n)" / 1,80,5,0.1 / 2,85,-1,0.2',
        "age,mx / 80,0.1 / 85*,0.2",
    ),
    "names with their symbols": (
        'Âge x,Survie S(x),"Quotient de mortalité Q(x, x+1) pour 100 000",Espérance de vie E(x)'
        " / 80,1000,10000,6.0 / 81,900,20000,5.6",
        "age,qx,lx,ex / 80,0.1,1000,6.0 / 81,0.2,900,5.6",
    ),
    "deaths that are the life table's own": (
        "Età,Sopravviventi,Decessi / 80,1000,100 / 81+,900,900",
        "age,lx,dx / 80,1000,100 / 81*,900,900",
    ),
    "commutation columns": (
        "x,lx,Dx,Nx,Mx / 80,1000,50,125,40 / 81,900,40,75,35 / 82+,800,35,35,30",
        "age,lx / 80,1000 / 81,900 / 82*,800",
    ),
    "two censuses and the deaths between": (
        "Age,Census 2000,Census 2010,Deaths 2005 / 70+,100,120,9",
        "date1,date2,age,deaths,pop1,pop2 / 2000,2010,70*,9,100,120",
    ),
}


def lines(text):
    return text.replace(" / ", "\n")


@pytest.mark.parametrize("name", CASES)
def test_layouts(save, name):
    text, result = CASES[name]
    expected = pd.read_csv(io.StringIO(lines(result)), dtype={"age": str})
    expected.insert(list(expected).index("age") + 1, "open", expected.age.str.endswith("*"))
    expected["age"] = expected.age.str.rstrip("*").astype(int)
    same(oa.read_table(save(lines(text))), expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Age,Value / 70,1 / 75,2", "values="),
        ("Percentage distribution of population / Age,Male,Female / 70+,25,25", "values="),
        ("Age,D,P / 70,1,10 / 75,2,20", "deaths=, exposure="),
        ("In thousands / Age,Deaths,Population / 70,1,10 / 75,2,20", "unit="),
        ("Age,Deaths 2019-2021,Population 2020 / 70+,3,10", "not for the same years"),
        ("Age,Deaths / 70,1 / 75,2 / Older: the rest,3", "'Older: the rest'"),
        ("Age,Deaths / 70,1 / 75,2 / Eighty and more,..", "'Eighty and more'"),
        ("Age,Deaths / Babies,1 / 1-4,2 / 5+,3", "'Babies'"),
        ("Age,Deaths / 0,1 / 43834,2 / 5+,3", "'43834'.*date"),
    ],
)
def test_what_is_unclear_is_refused(save, text, message):
    with pytest.raises(oa.OldAgeError, match=message):
        oa.read_table(save(lines(text)))


@pytest.mark.parametrize(
    ("text", "message", "rows"),
    [
        ("Age,Deaths / 70-74,30 / 75+,60 / Unknown,10", "10% of deaths", 2),
        ("Age,Deaths / 70-74,30 / 75+,60 / ,10", "10% of deaths", 2),
        ("Sex,Age,Deaths / 1,70+,5 / 2,70+,6 / 9,70+,1", "unknown sex", 2),
        ("Age,Population / Number / 70+,500 / Percent / 70+,100", "left out", 1),
        ("Area,Age,Deaths / north,{age},1 / North,{age},2", "alike", 8),
        ("Age,Death rate / 70-74,22 / 75+,90", "rate_per=", 2),
        ("Age,Deaths,Population / 70-74,900,45.5 / 75+,2000,30.1", "in thousands", 2),
        ("Age,Deaths,Population on 1 January / 70+,9,90", "from_january", 1),
    ],
)
def test_what_is_doubtful_gives_a_warning(save, text, message, rows):
    with pytest.warns(oa.OldAgeWarning, match=message):
        assert len(oa.read_table(save(lines(text)))) == rows


def test_options_settle_it(save):
    path = save("Klasse,K,D,P\n{age},2,{df},{pf:k}\n{age},1,{dm},{pm:k}")
    names = {"age": "Klasse", "sex": "K", "deaths": "D", "exposure": "P"}
    same(oa.read_table(path, **names, unit={"exposure": 1000}), clean())
    path = save("Age,Female,Male\n{age},{rf:pm},{rm:pm}")
    same(oa.read_table(path, values="mx", rate_per=1000), clean(["mx"]))
    path = save("Age,Deaths\n70-74,30\n75+,60\nUnknown,9")
    assert oa.read_table(path, unknown="spread").deaths.tolist() == pytest.approx([33, 66])


def test_deaths_and_population_in_two_files(save):
    deaths = save("Sex,Age,Deaths\nF,{age},{df}\nM,{age},{dm}")
    people = save("Population\nAge group;Men;Women\n{age};{pm};{pf}")
    same(oa.read_table(deaths, people), clean())
    same(oa.read_table(people, deaths), clean())


def test_two_files_that_do_not_say_what_they_hold(save):
    deaths, people = save("Age,F,M\n{age},{df},{dm}"), save("Age,F,M\n{age},{pf},{pm}")
    with pytest.warns(oa.OldAgeWarning, match="order of the files"):
        same(oa.read_table(deaths, people), clean())
    same(oa.read_table(people, deaths, values=["population", "deaths"]), clean())


@pytest.mark.parametrize("date", ["1 July 2020", "30.06.2020"])
def test_a_mid_year_population_goes_with_that_years_deaths(save, date):
    deaths, people = save("Year,Age,Deaths\n2020,85+,9"), save(f"Population\nAge,{date}\n85+,50")
    assert oa.read_table(deaths, people).to_numpy().tolist() == [[2020, 85, True, 9, 50]]


def test_a_file_for_each_sex(save):
    females = save("Age,Deaths,Population\n{age},{df},{pf}", "females.csv")
    males = save("Age,Deaths,Population\n{age},{dm},{pm}", "males.csv")
    same(oa.read_table(males, females), clean())
    with pytest.raises(oa.OldAgeError, match="each hold"):
        oa.read_table(males, males)


def test_different_age_groups_are_summed_to_those_in_common(save):
    deaths = save(f"Age,Deaths\n70-79,{sum(DEATHS['male'][:2])}\n80+,{sum(DEATHS['male'][2:])}")
    with pytest.warns(oa.OldAgeWarning, match="different age groups"):
        table = oa.read_table(deaths, save("Age,Population\n{age},{pm}"))
    assert table.exposure.tolist() == [sum(PEOPLE["male"][:2]), sum(PEOPLE["male"][2:])]
    assert table.open.tolist() == [False, True]


def test_files_for_different_populations_are_refused(save):
    deaths = save("Year,Age,Deaths\n2020,{age},{df}")
    with pytest.raises(oa.OldAgeError, match="no population in common"):
        oa.read_table(deaths, save("Year,Age,Population\n2010,{age},{pf}"))
    with pytest.raises(oa.OldAgeError, match="split by 'sex'"):
        oa.read_table(deaths, save("Population\nYear,Age,F,M\n2020,{age},{pf},{pm}"))


@pytest.mark.parametrize(
    "text",
    ["age,qx,ex / 70,0.2, / 75,0.5, / 80+,1,6", "age,lx,ex / 70,500, / 75,400, / 80+,200,6"],
)
def test_a_published_life_table_as_input(save, text):
    table = oa.read_table(save(lines(text))).oldage.life_table()
    assert table.lx.tolist() == pytest.approx([100_000, 80_000, 40_000])
    assert table.ex.iloc[-1] == pytest.approx(6)

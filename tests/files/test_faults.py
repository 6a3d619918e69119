"""Small invented files with the faults of real ones, read on the command line."""

import io
import shlex

import pandas as pd
import pytest

from pandas_oldage._cli import main

MEN, WOMEN = "sex == 'male'", "sex == 'female'"
NORD = ("group == 'Nord' and age == 70", {"deaths": [20, 30], "exposure": [1100, 1000]})
THREE = ("age > 0", {"deaths": [30, 45, 90], "exposure": [1000, 800, 600]})
# The file and its flags; then some rows, and all that their columns hold.
CASES = {
    "01_error_margin.csv": ("age == 80", {"qx": [0.3], "ex": [7.6]}),
    "01b_error_margin_sheets.xlsx": ("age == 80", {"sex": ["female", "male"], "qx": [0.3, 0.3]}),
    "02_percent_for_counts.csv --values population": ("age == 70", {"exposure": [450e3, 410e3]}),
    "03_age_one_lost.csv": (
        "age >= 0",
        {"age": [0, 1, 2, 3, 4], "deaths": [500, 40, 30, 20, 9000]},
    ),
    "04_agemid_as_counts.csv": ("age > 0", {"exposure": [9000, 7000, 4000, 2500]}),
    "05_footnoted_year.csv": ("year == 2003 and open", {"exposure": [820, 520]}),
    "06_population_moyenne.csv": NORD,
    "06_population_moyenne.csv --exposure 'Population moyenne'": NORD,
    "07_probability_dropped.csv": ("age == 103", {"open": [False], "qx": [0.41], "ex": [1.8]}),
    "08_sex_missing.xlsx": ("sheet == 'U'", {"deaths": [90, 135, 270]}),
    "08_sex_missing.xlsx --labels U=total": ("sex == 'total'", {"deaths": [90, 135, 270]}),
    "09_blank_stub_headings.xlsx": (f"{WOMEN} and age == 70", {"deaths": [21, 22]}),
    "10_actuarial_columns.csv": ("age == 80", {"qx": [0.05], "ex": [9.1], "ax": None}),
    "10_actuarial_columns.csv --ax 'a(x)'": ("age == 80", {"ax": [8.4]}),
    "11_sexes_above_blank_row.csv": ("age == 80", {"sex": ["female", "male"], "qx": [0.2, 0.3]}),
    "12_flag_columns.csv": ("age == 80", {"qx": [0.04, 0.05], "lx": [70000, 60000]}),
    "13a_age_label.csv": ("age == 0", {"deaths": [50]}),
    "13c_age_label.csv": ("age == 0", {"deaths": [50]}),
    "14_days_without_year.csv": (f"{MEN} and age == 0", {"deaths": [55]}),
    "15_numbered_age_columns.csv": (f"{MEN} and age in (0, 95)", {"exposure": [100, 50]}),
    "15b_prefixed_age_columns.csv": (MEN, {"age": [70, 75, 80, 85], "mx": [0.04, 0.06, 0.1, 0.2]}),
    "16_year1_year2.csv": ("age == 60", {"year": [2005], "growth_span": [10]}),
    "17_one_bad_population.csv -s Country=Northland": ("age > 0", {"exposure": [900, 700, 500]}),
    "18_h_m.csv --values deaths": ("age == 70", {"deaths": [20, 30, 50]}),
    "19_age_heads_block.csv": (f"{WOMEN} and open", {"group": ["Northland"], "exposure": [800]}),
    "20_age_group_over_columns.csv": (f"{WOMEN} and open", {"year": [2001], "exposure": [800]}),
    "20b_ages_across_under_sexes.csv --values deaths": (
        f"{WOMEN} and open and year == 2001",
        {"Ursache": ["Insgesamt", "Unfall"], "deaths": [120, 12]},
    ),
    "22_table.px": (f"{WOMEN} and open", {"deaths": [120]}),
    "22b_xml_workbook.xls": ("age > 0", {"deaths": [30, 90]}),
    "22c_table.dta": THREE,
    "22d_table.ods": THREE,
    "22e_table.rda": THREE,
    "22f_table.xls": THREE,
    "23_year_not_recognised.csv --values population": (
        "open",
        {"year": [2000, 2005], "Index": None},
    ),
    "24_male_flag.csv --by male": ("age == 80", {"male": [0, 1], "qx": [0.3, 0.4]}),
    "26_portal_deaths.csv 26_portal_population.csv --values deaths,population": THREE,
    "29_sdmx_deaths.csv 29_sdmx_population.csv --january": (
        "year == 2022 and age == 70",
        {"deaths": [31], "exposure": [1001.5]},
    ),
    "30_bulk_pjan.tsv --values population": ("exposure.isna()", {"year": [2022], "age": [75]}),
}


@pytest.fixture
def oldage(shared, monkeypatch, capsys):
    monkeypatch.chdir(shared / "faults" / "files")
    return lambda words: (main(shlex.split(words)), *capsys.readouterr())


@pytest.mark.parametrize("words", CASES)
def test_the_right_table(oldage, words):
    status, out, _ = oldage(f"tidy {words}")
    assert status == 0
    rows, expected = CASES[words]
    table = pd.read_csv(io.StringIO(out)).query(rows)
    assert {name: table[name].tolist() if name in table else None for name in expected} == expected


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        ("tidy 06_population_moyenne.csv --exposure Nord", 2, "columns of deaths and exposure"),
        ("tidy 17_one_bad_population.csv", 0, "Country=Southland"),
        ("life-table 21_population_stops_at_85.csv", 1, "missing from age 85"),
        ("life-table 21_population_stops_at_85.csv --open-age 85", 0, "--open-age 85"),
        ("life-table 27_open_and_closed_qx.csv --open-age 95", 0, ""),
        ("estimate 28_formula_without_value.xlsx --open-age 75", 2, "B20. Open the workbook"),
    ],
)
def test_the_right_message(oldage, words, status, message):
    found, _, error = oldage(words)
    assert found == status
    assert message in error

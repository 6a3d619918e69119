"""`oldage correct` and `oldage life-table` say and save what Python does."""

import sys
import warnings

import openpyxl
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import pandas_oldage as oa

ONE = ("-s", "year=2020", "-s", "sex=female")


def test_correct_gives_pythons_table_and_a_selection_changes_nothing(oldage, data, recent):
    expected = recent.oldage.correct(completeness=0.9).query("year == 2020 and sex == 'female'")
    table = oldage("correct", data, "--completeness", 0.9, *ONE).table
    assert list(table) == list(expected)
    columns = ["mx", "ex", "ex_lower", "ex_upper", "completeness"]
    assert_allclose(table[columns], expected[columns], rtol=1e-9)


def test_a_selected_region_still_borrows_from_the_others(oldage, recent):
    last = recent.query("year == 2020")
    regions = pd.concat(
        last.assign(
            region=name, deaths=(last.deaths * size * level).round(), exposure=last.exposure * size
        )
        for name, size, level in [
            ("small", 0.001, 1.3),
            ("b", 0.1, 1),
            ("c", 0.1, 1.1),
            ("d", 0.1, 0.9),
        ]
    )
    regions.to_csv("regions.csv", index=False)
    expected = regions.oldage.correct(borrow="region", errors="ignore").query("region == 'small'")
    table = oldage("correct", "regions.csv", "--borrow", "region", "-s", "region=small").table
    assert_allclose(table.ex, expected.ex, rtol=1e-9)


def test_two_censuses_to_a_workbook_in_one_command(oldage, shared):
    path = shared / "data/deficient/mozambique_two_censuses.csv"
    assert oldage("correct", path, "-o", "t.xlsx")[:2] == (0, "")
    expected = oa.from_censuses(oa.read_table(path)).oldage.correct(errors="ignore")
    table = oa.read_table("t.xlsx")
    assert_allclose(table.ex, expected.ex, rtol=1e-12)
    assert set(table.completeness_from) == {"estimated"}
    method = dict(openpyxl.load_workbook("t.xlsx")["Method"].values)
    assert method["Command"] == "oldage correct mozambique_two_censuses.csv -o t.xlsx"
    assert oldage("completeness", path).table.status.tolist() == ["ok"]
    assert oldage("adjust", path, "--completeness", "ggb-seg").table.deaths[0] > 88248


def test_the_workbook_records_the_warnings(oldage, recent):
    last = recent.query("year == 2020").astype({"age": str})
    pd.concat([last, last[:1].assign(age="unknown")]).to_csv("a.csv", index=False)
    oldage("correct", "a.csv", "--interval", 0.8, "-o", "t.xlsx")
    rows = list(openpyxl.load_workbook("t.xlsx")["Method"].values)
    assert any(topic == "Warning" and "unknown age" in text for topic, text in rows)
    assert "80% interval" in str(rows)
    assert "95%" not in str(rows)


def test_a_terminal_gets_a_summary(oldage, data, recent, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    ex = recent.oldage.correct().query("year == 2020 and sex == 'female' and age == 80").ex.item()
    one = oldage("correct", data, *ONE).out
    assert all(part in one for part in (f"{ex:.2f} years", "100% of deaths (assumed)", "-o tables"))
    many = oldage("correct", data, "-o", "t.csv").out.splitlines()
    assert sum("female" in line for line in many) == 11
    assert many[-1] == "The life tables are in t.csv."


def test_cautions_are_pythons_and_name_the_populations(oldage, data, recent):
    last = recent.query("year == 2020")
    with warnings.catch_warnings(record=True, action="always") as caught:
        rates = last.oldage.constrained_kannisto(open_age=75, ex={"female": 16, "male": 10})
    words = ("--open-age", 75, "--ex", "female=16,male=10", "-s", "year=2020")
    run = oldage("life-table", data, *words)
    assert run.err == f"oldage: warning: {caught[0].message}\n"
    assert "sex=female" in run.err
    assert run.table.caution.fillna("").tolist() == rates.caution.tolist()


@pytest.mark.parametrize("width", [None, 5])
def test_life_table_warns_of_the_advised_age_and_follows_it(oldage, country, width):
    """The two sexes get different advice, since only the women's ages are exaggerated."""
    table = country.query("year >= 2018")
    true_deaths = table.exposure * 0.00003 * 1.1**table.age
    table = table.assign(deaths=table.deaths.where(table.sex == "female", true_deaths))
    table = table.oldage.collapse(open_age=95, width=width)
    table.to_csv("a.csv", index=False)
    advised = table.oldage.diagnose().query("year == 2020").set_index("sex").advised_open_age
    assert advised.nunique() == 2
    default = oldage("life-table", "a.csv", "-s", "year=2020")
    assert set(default.table.open_age) == {95}
    assert "--open-age advised" in default.err
    followed = oldage("life-table", "a.csv", "-s", "year=2020", "--open-age", "advised")
    assert "advises" not in followed.err
    for sex, age in advised.astype(int).items():
        chosen = ("-s", "year=2020", "-s", f"sex={sex}", "--open-age", age)
        expected = oldage("life-table", "a.csv", *chosen).table
        assert_allclose(followed.table.query("sex == @sex").ex, expected.ex)


def test_the_first_sheet_of_a_life_table_is_the_plain_table(oldage, data):
    words = ("life-table", data, "--open-age", 75, *ONE)
    oldage(*words, "-o", "t.xlsx")
    book = pd.read_excel("t.xlsx", sheet_name=None, engine="openpyxl")
    assert list(book) == ["oldage", "Summary", "Method"]
    expected = oldage(*words).table
    pd.testing.assert_frame_equal(book["oldage"], expected, check_dtype=False)
    assert_allclose(oa.read_table("t.xlsx").ex, expected.ex)

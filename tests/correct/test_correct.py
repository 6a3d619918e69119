"""`correct` on exact populations, and on every kind of table."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as some

import pandas_oldage as oa
from tests.correct.exact import at, censuses, exaggerated, stable

pytestmark = pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")
TABLE, TRUE = stable()


@pytest.mark.parametrize("gap", [5, 10, 13])
@pytest.mark.parametrize(("open_age", "width"), [(80, 5), (85, 5), (100, 1)])
def test_three_faults_at_once(gap, open_age, width):
    counts = censuses(
        exaggerated(TABLE),
        gap=gap,
        coverage=(0.95, 0.99),
        completeness=0.68,
        open_age=open_age,
        width=width,
    )
    result = counts.oldage.correct()
    row = at(result, 60)
    assert row.e60_reported > TRUE[60] + 3
    assert row.ex == pytest.approx(TRUE[60], abs=0.7)
    assert row.ex_lower < TRUE[60] < row.ex_upper
    assert at(result, 80).ex == pytest.approx(TRUE[80], abs=0.6)
    assert row.completeness == pytest.approx(0.68 / 0.97, abs=0.06)
    assert row.census_ratio == pytest.approx(0.95 / 0.99, abs=0.03)
    assert (row.completeness_from, row.examined) == ("estimated", "two censuses")
    assert row.e60_change_completeness < -2 < row.e60_change_ages < 0


@pytest.mark.parametrize("level", [0.5, 0.7, 1.5, 2.0])
def test_an_unusual_population_keeps_its_level(level):
    table, true = stable(level)
    assert at(censuses(table, completeness=0.8).oldage.correct(), 60).ex == pytest.approx(
        true[60], abs=0.6
    )
    assert at(table.oldage.correct(), 60).ex == pytest.approx(true[60], abs=0.05)


@pytest.mark.parametrize(("completeness", "words"), [(0.15, "Over half"), (10, "many more deaths")])
def test_deaths_far_beyond_the_examples_are_measured_and_doubted(completeness, words):
    row = at(censuses(TABLE, completeness=completeness).oldage.correct(), 60)
    assert row.completeness == pytest.approx(completeness, rel=0.12)
    assert words in row.caution


def test_a_stated_completeness_is_used_and_one_that_cohorts_contradict_is_doubted():
    counts = censuses(TABLE, completeness=0.6)
    right, wrong = (at(counts.oldage.correct(completeness=c), 60) for c in (0.6, 1))
    assert (right.completeness, right.completeness_from, right.caution) == (0.6, "stated", "")
    assert right.ex == pytest.approx(TRUE[60], abs=0.25)
    assert wrong.completeness == 1
    assert "do not match" in wrong.caution


def test_completeness_by_population_and_the_assumption_elsewhere():
    both = pd.concat([TABLE.assign(deaths=TABLE.deaths * 0.8), TABLE.assign(sex="male")])
    rows = both.oldage.correct(completeness={"female": 0.8, "male": 1}).query("age == 60")
    np.testing.assert_allclose(rows.ex, TRUE[60], atol=0.05)
    assumed = at(TABLE.oldage.correct(), 60)
    assert (assumed.completeness, assumed.completeness_from) == (1, "assumed")
    assert assumed.e60_change_completeness == 0
    assert np.isnan(assumed.census_ratio)


def test_known_migrants_do_not_pass_for_missing_deaths():
    # 1% a year arrive at every age, so each cohort grows as if the hazard were that much lower.
    table = TABLE.assign(
        exposure=TABLE.exposure * np.exp(0.01 * TABLE.age),
        deaths=TABLE.deaths * np.exp(0.01 * TABLE.age),
    )
    counts = censuses(table)
    row = at(counts.assign(migrants=0.01 * counts.exposure).oldage.correct(), 60)
    assert row.completeness == pytest.approx(1, abs=0.05)
    assert row.census_ratio == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize("form", ["series", "one date"])
def test_exaggeration_is_found_in_the_simulated_country(country, form):
    table = country if form == "series" else country.query("year == 2020")
    rows = table.oldage.correct().query("year == 2020 and age == 80")
    true = oa.datasets.simulated_truth().query("year == 2020 and age == 80").ex.to_numpy()
    assert set(zip(rows.examined, rows.misstatement, strict=True)) == {(form, "exaggeration")}
    np.testing.assert_allclose(rows.ex, true, atol=0.25)


def test_exaggerated_rates_alone_are_corrected_or_doubted(country):
    rates = country.eval("mx = deaths / exposure").drop(columns=["deaths", "exposure"])
    rows = rates.oldage.correct().query("age == 80")
    true = oa.datasets.simulated_truth().query("age == 80").ex.to_numpy()
    corrected = rows.misstatement == "exaggeration"
    assert (corrected | rows.caution.str.contains("probably exaggerated")).all()
    assert corrected.mean() > 0.5
    assert ((rows.ex_lower < true) & (true < rows.ex_upper)).mean() > 0.95


def test_true_ages_are_left_alone():
    table = oa.datasets.simulated_country(misreported=False)
    result, plain = table.oldage.correct(), table.oldage.life_table()
    kept = result[~result.replaced]
    assert result.open_age.min() >= 85
    np.testing.assert_allclose(kept.mx, kept.mx_reported)
    np.testing.assert_allclose(result.query("age == 80").ex, plain.query("age == 80").ex, atol=0.01)


def test_heaping_is_found_and_smoothed():
    heaped = TABLE.oldage.misreport("heaping")
    result = heaped.oldage.correct()
    assert at(result, 60).heaping == "found"
    adults = result.age.between(40, 90)
    np.testing.assert_allclose(
        result.mx[adults], (TABLE.deaths / TABLE.exposure)[adults], rtol=0.08
    )
    assert result.replaced[adults].all()


GRIDS = {
    "abridged": [0, 1, *range(5, 90, 5)],
    "to 65+": range(0, 66, 5),
    "to 77+": range(78),
    "ten-year groups": [0, 1, 5, *range(15, 86, 10)],
    "decades": range(0, 91, 10),
    "from 60": range(60, 111),
    "single from 60": [*range(0, 60, 5), *range(60, 101)],
    "groups to 110+": range(0, 111, 5),
}


@pytest.mark.parametrize("rates_alone", [False, True])
@pytest.mark.parametrize("name", GRIDS)
def test_any_grid_of_ages(name, rates_alone):
    ages = np.array(GRIDS[name])
    rows = TABLE[TABLE.age >= ages[0]]
    table = rows.groupby(ages[np.searchsorted(ages, rows.age, "right") - 1])[
        ["deaths", "exposure"]
    ].sum()
    if rates_alone:
        table = (table.deaths / table.exposure).to_frame("mx")
    result = table.rename_axis("age").oldage.correct()
    assert (result.age.iloc[-1], result.open.iloc[-1], result.status.iloc[0]) == (110, True, "ok")
    assert at(result, 60).ex == pytest.approx(TRUE[60], abs=0.8 if name == "to 65+" else 0.35)
    assert ((result.ex_lower < result.ex) & (result.ex < result.ex_upper)).all()


def test_probabilities_and_finished_life_tables():
    finished = TABLE.oldage.life_table()
    for table in (finished, finished[["age", "qx"]], finished.oldage.abridge(open_age=85)):
        assert at(table.oldage.correct(), 60).ex == pytest.approx(TRUE[60], abs=0.05)


def test_a_table_with_few_ages_says_that_it_was_not_examined():
    row = at(TABLE[TABLE.age >= 80].oldage.correct(), 80)
    assert row.ex == pytest.approx(TRUE[80], abs=0.05)
    assert (row.examined, row.misstatement) == ("nothing", "unknown")
    assert "too few ages" in row.caution


@given(level=some.floats(0.6, 1.8), completeness=some.floats(0.5, 1), share=some.floats(0, 0.25))
def test_the_result_is_a_life_table_that_adds_up(level, completeness, share):
    table = exaggerated(TABLE.assign(deaths=TABLE.deaths * level), share=share)
    result = censuses(table, completeness=completeness).oldage.correct()
    row = at(result, 60)
    changes = row.filter(like="e60_change").sum()
    assert row.e60_reported + changes == pytest.approx(row.ex)
    np.testing.assert_allclose(result.ex, result.Lx[::-1].cumsum()[::-1] / result.lx)
    assert (np.diff(result.mx[result.age >= row.open_age]) > 0).all()


def test_intervals_widen_with_the_level_and_where_the_data_say_less():
    def width(table, **options):
        row = at(table.oldage.correct(**options), 60)
        return row.ex_upper - row.ex_lower

    counts = censuses(TABLE)
    assert width(counts, interval=0.8) < width(counts) < width(counts, interval=0.99)
    assert width(counts, completeness=1) < width(counts) < width(censuses(TABLE, open_age=65))
    assert "ex_lower" not in counts.oldage.correct(interval=None)


def test_the_sexes_do_not_cross_and_the_total_lies_between(country):
    sexes = country.query("year >= 2005")
    total = sexes.groupby(["country", "year", "age"], as_index=False)[["deaths", "exposure"]].sum()
    table = pd.concat([sexes.drop(columns="open"), total.assign(sex="total")])
    mx = (
        table.oldage.correct()
        .query("age >= 60")
        .pivot(index=["year", "age"], columns="sex", values="mx")
    )
    assert ((mx.female <= mx.total) & (mx.total <= mx.male)).all()


def test_one_bad_population_fails_alone():
    broken = TABLE.assign(place="b", deaths=TABLE.deaths.mask(TABLE.age == 50))
    empty, large = (
        TABLE.assign(place="c", deaths=0.0),
        TABLE.assign(place="d", deaths=TABLE.deaths * 1000),
    )
    table = pd.concat([TABLE.assign(place="a"), broken, empty, large])
    with pytest.warns(oa.OldAgeWarning, match="3 of 4 populations"):
        rows = table.oldage.correct().query("age == 60")
    assert rows.ex.iloc[0] == pytest.approx(TRUE[60], abs=0.05)
    for status, words in zip(rows.status, ["ok", "missing", "no deaths", "per 1,000"], strict=True):
        assert words in status


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"completeness": "ggb"}, "must be 'auto'"),
        ({"completeness": 80}, "Write 80% as 0.8"),
        ({"borrow": "region"}, "region"),
        ({"interval": 95}, "between 0 and 1"),
    ],
)
def test_bad_options(options, words):
    with pytest.raises(oa.OldAgeError, match=words):
        TABLE.oldage.correct(**options)


def side_by_side():
    table = TABLE.oldage.collapse(open_age=85, width=5)
    counts = {"pop1": table.exposure * np.exp(-0.1), "pop2": table.exposure * np.exp(0.1)}
    return table[["sex", "age"]].assign(**counts, deaths=table.deaths * 0.7, date1=2000, date2=2010)


def test_two_censuses_side_by_side_need_no_other_call():
    table = side_by_side()
    assert at(table.oldage.correct(), 60).ex == pytest.approx(TRUE[60], abs=0.5)
    assert table.oldage.completeness("ggb").completeness.item() == pytest.approx(0.7, abs=0.02)
    adjusted = table.oldage.adjust(completeness=0.7)
    np.testing.assert_allclose(adjusted.growth_rate, 0.02)
    np.testing.assert_allclose(adjusted.deaths, table.deaths / 0.7)
    with pytest.raises(oa.OldAgeError, match="to from_censuses"):
        table.drop(columns=["date1", "date2"]).oldage.correct()


def test_the_report_takes_two_censuses_side_by_side(tmp_path):
    table, page = side_by_side(), tmp_path / "report.html"
    oa.write_report(table, page)
    assert f"{at(table.oldage.correct(), 60).ex:.2f}" in page.read_text()


def test_correcting_a_finished_life_table_is_doubted():
    misstated = exaggerated(TABLE, share=0.3)
    from_counts, finished = misstated.oldage.correct(), misstated.oldage.life_table()
    assert "twice" not in at(from_counts, 60).caution
    again = at(finished.oldage.correct(), 60)
    assert again.method == "fault_model"
    assert "twice" in again.caution
    assert at(TABLE.oldage.life_table().oldage.correct(), 60).caution == ""


def test_a_zigzag_that_is_left_in_the_rates_is_named():
    counts = censuses(TABLE, open_age=80)
    teeth = np.where(counts.age < 40, 1, np.where(counts.age % 10, 0.7, 1.3))
    teeth[-1] = 1
    row = at(counts.assign(deaths=counts.deaths * teeth).oldage.correct(), 60)
    assert row.heaping == "found"
    assert "up and down in turn" in row.caution
    smooth = at(counts.oldage.correct(), 60)
    assert (smooth.heaping, smooth.caution) == ("none", "")

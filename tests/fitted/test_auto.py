import numpy as np
import pandas as pd
import pytest

import pandas_oldage as oa


def chosen(table, **options):
    return table.oldage.life_expectancy(**options).method.iloc[-1]


def test_the_choice_follows_the_data(country):
    last = country.query("year == 2020")
    rates = last.query("age <= 90").eval("mx = deaths / exposure")[["sex", "age", "mx"]]
    assert chosen(country, open_age=75) == "calibrated"
    assert chosen(country, open_age=50) == "cohort_component"
    assert chosen(last, open_age=50) == "backward_projection"
    assert chosen(last, open_age=50, growth_rate=0.02) == "iterative"
    assert chosen(rates, open_age=75) == "regression"
    assert chosen(last.query("age >= 75"), open_age=75, growth_rate=0.02) == "horiuchi_coale"


@pytest.mark.parametrize(("open_age", "weight"), [(75, 1), (50, 0)])
def test_it_says_what_data_it_had_and_how_far_it_corrected(panel, open_age, weight):
    table = panel.query("country == 'SWE' and sex == 'male' and 1990 <= year <= 2010")
    found = table.oldage.life_expectancy(open_age=open_age).set_index("year")
    assert found.situation[[1990, 2000, 2010]].tolist() == ["one_date", "years_5", "annual"]
    assert (found.correction_weight == weight).all()
    assert (found.ex == found.ex_base).all() == (weight == 0)


@pytest.mark.parametrize("open_age", [50, 75])
def test_a_growth_rate_that_history_makes_needless_is_warned_of(country, open_age, recwarn):
    two = country.query("year in (2010, 2020)").oldage
    country.query("year == 2020").oldage.life_expectancy(open_age=open_age, growth_rate=0.02)
    two.life_expectancy(open_age=open_age, growth_rate={2010: 0.02})
    assert not recwarn
    with pytest.warns(oa.OldAgeWarning, match="growth_rate= was not used"):
        two.life_table(open_age=open_age, ex="auto", growth_rate=0.02)


@pytest.mark.parametrize("method", ["auto", "classical", "cohort_component"])
def test_an_implausible_estimate_has_a_caution(country, method):
    table = country.query("year in (2010, 2020)")
    table = table.assign(deaths=table.deaths * np.where(table.sex == "female", 0.2, 1))
    with pytest.warns(oa.OldAgeWarning, match="implausible"):
        found = table.oldage.life_expectancy(method, open_age=75)
    assert (found.caution != "").tolist() == (found.sex == "female").tolist()


def test_it_chooses_for_each_population(country):
    table = country.query("year >= 2000").copy()
    table.loc[(table.year == 2019) & (table.age == 90), "deaths"] = np.nan
    table.loc[(table.year == 2020) & (table.age == 70), "deaths"] = np.nan
    found = table.oldage.life_expectancy(open_age=75).query("sex == 'male'").set_index("year")
    assert found.method.loc[2018:].tolist() == ["calibrated", "regression", "horiuchi_coale"]
    assert found.base.loc[[2000, 2010]].tolist() == ["backward_projection", "cohort_component"]
    closed_form = table.oldage.horiuchi_coale(open_age=75, errors="ignore")
    assert found.ex[2020] == closed_form.ex.iloc[-1]


def test_a_growth_rate_for_some_populations(country):
    found = country.query("year == 2020").oldage.life_expectancy(
        open_age=75, growth_rate={"male": 0.03}
    )
    assert found.base.tolist() == ["backward_projection", "iterative"]


@pytest.mark.parametrize(
    ("factor", "message"), [(0, "no deaths in the open"), (0.1, "falls with age")]
)
def test_bad_data_are_not_hidden_by_another_method(country, factor, message):
    table = country.query("year == 2020")
    table = table.assign(deaths=table.deaths * np.where(table.age >= 75, factor, 1))
    with pytest.warns(oa.OldAgeWarning, match=message):
        assert table.oldage.life_expectancy(open_age=75).ex.isna().all()


@pytest.mark.filterwarnings("ignore:growth_rate= was not used")
@pytest.mark.parametrize("growth_rate", [None, 0.02])
@pytest.mark.parametrize("open_age", [50, 75, 92])
def test_one_date_gives_the_same_alone_as_beside_a_series(open_age, growth_rate):
    series = oa.datasets.simulated_country(misreported=False).query("year >= 2010")
    census = series.query("year == 2020").assign(country="Zed")
    alone, beside = (
        table.oldage.life_expectancy(open_age=open_age, growth_rate=growth_rate, interval=0.9)
        for table in (census, pd.concat([series, census]))
    )
    pd.testing.assert_frame_equal(beside.query("country == 'Zed'").reset_index(drop=True), alone)


def test_good_tables_that_end_at_100_get_an_estimate(panel):
    table = panel.query("country in ('NOR', 'DNK') and year >= 1970").oldage.collapse(open_age=100)
    found = table.oldage.life_expectancy(errors="raise")
    plain = table.query("open").eval("exposure / deaths").to_numpy()
    fell_back = (found.method == "classical").to_numpy()
    assert fell_back.any()
    assert found.ex[fell_back].tolist() == pytest.approx(plain[fell_back])

    exaggerated = table.assign(exposure=table.exposure * np.where(table.open, 5, 1))
    recent = exaggerated.query("year >= 2000 and sex == 'female'")
    assert recent.oldage.life_expectancy(errors="ignore").ex.isna().all()


def test_with_nothing_to_go_on_it_refuses():
    with pytest.raises(oa.OldAgeError, match="No correction is possible"):
        pd.DataFrame({"age": [75], "deaths": 100, "exposure": 1000}).oldage.life_expectancy()


def test_a_named_key_splits_the_years(country):
    table = country.query("year in (2010, 2020)").assign(census=lambda t: t.year)
    assert table.oldage.calibrated(open_age=75).situation.iloc[-1] == "years_5"
    assert table.oldage.calibrated(open_age=75, by="census").situation.iloc[-1] == "one_date"


def test_missing_deaths_in_the_open_group_are_warned_of(country):
    table = country.query("year == 2020")
    table = table.assign(deaths=table.deaths * np.where(table.age >= 75, 0.55, 1))
    with pytest.warns(oa.OldAgeWarning, match="at age 100"):
        table.oldage.constrained_kannisto(open_age=75)


def test_correcting_a_finished_life_table_is_warned_of(country, recwarn):
    table = country.query("year == 2020").oldage.life_table(open_age=75, ex="auto")
    kept = table.oldage.classical()
    table.oldage.life_expectancy(open_age=70)
    assert not recwarn
    np.testing.assert_allclose(kept.ex, table.query("age == 75").ex)
    with pytest.warns(oa.OldAgeWarning, match="corrected twice"):
        table.oldage.constrained_kannisto()

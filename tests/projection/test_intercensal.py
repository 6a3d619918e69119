"""Cohorts followed from census to census, on populations whose truth is known."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import pandas_oldage as oa
from tests.projection.populations import pooled, stable_series, true_ex, waves

FIVES = np.arange(40, 90, 5)


def counted(table, dates, edges=FIVES):
    """What `from_censuses` makes of censuses at these dates, and of the deaths between them."""
    table, parts = pooled(table, edges), []
    for first, second in pairwise(dates):
        within = table[table.year.between(first, second)]
        weight = np.where(within.year.isin([first, second]), 0.5, 1) / (within.year.nunique() - 1)
        part = {
            "deaths": (within.deaths * weight).groupby(within.age).sum(),
            "pop1": table[table.year == first].set_index("age").exposure,
            "pop2": table[table.year == second].set_index("age").exposure,
        }
        parts.append(oa.from_censuses(pd.DataFrame(part).reset_index(), dates=(first, second)))
    return pd.concat(parts, ignore_index=True)


@pytest.fixture(scope="module")
def history():
    return waves(np.arange(1970, 2011))


@pytest.mark.parametrize("gap", [5, 7.5, 10, 13, 20])
@pytest.mark.parametrize("growth", [-0.01, 0.03])
def test_a_stable_population_is_recovered(gap, growth):
    years = 2000 + np.linspace(0, gap, 21)
    table, truth = stable_series(years, growth)
    found = counted(table, years[[0, -1]]).oldage.cohort_component(open_age=75).iloc[0]
    assert found.ex == pytest.approx(truth[75], abs=0.03)
    assert found.adjustment == pytest.approx(1, abs=0.01)
    assert found.history == pytest.approx(gap)


def test_the_years_lived_follow_the_waves_that_the_two_counts_miss(history):
    counts = counted(history, [1970, 1980, 1990, 2000, 2010])
    rows = counts.oldage.cohort_component(open_age=75, structure=True).groupby("year")
    above = history[history.age >= 75].groupby("year").exposure.sum()
    lived = (above.rolling(10).mean().rolling(2).mean())[[1980, 1990, 2000, 2010]].to_numpy()
    plain = counts[counts.age >= 75].groupby("year")
    assert np.abs(plain.exposure.sum() / lived - 1).max() > 0.04
    np.testing.assert_allclose(rows.exposure.sum(), lived, rtol=0.02)
    np.testing.assert_allclose(rows.deaths.sum(), plain.deaths.sum(), rtol=1e-8)


def test_an_earlier_interval_gives_the_age_structure_to_start_from(history):
    counts = counted(history, [1970, 1980, 1990, 2000, 2010])
    chained = counts.oldage.cohort_component(open_age=65)
    alone = counts.assign(interval=counts.year).oldage.cohort_component(open_age=65, by="interval")
    assert chained.history.tolist() == [10, 20, 30, 40]
    assert chained.ex[0] == pytest.approx(alone.ex[0])
    truth = true_ex(chained.year, 65)
    assert np.abs(chained.ex - truth)[2:].max() < 0.1 < np.abs(alone.ex - truth)[2:].max()


def test_a_missing_interval_or_a_change_of_territory_starts_afresh(history):
    counts = counted(history, [1970, 1980, 1990, 2000])
    gap = counts.query("year != 1985").oldage.cohort_component(open_age=75)
    assert gap.history.tolist() == [10, 10]
    counts.loc[counts.year > 1990, ["deaths", "exposure"]] *= 2
    assert counts.oldage.cohort_component(open_age=75).history.tolist() == [10, 20, 10]


def test_only_the_totals_of_the_open_group_count(history):
    counts = counted(history, [1990, 2000])
    shuffled, top = counts.copy(), counts.age >= 70
    shuffled.loc[top, ["deaths", "exposure", "growth_rate"]] = counts.loc[
        top, ["deaths", "exposure", "growth_rate"]
    ].to_numpy()[::-1]
    before, after = (t.oldage.life_expectancy(open_age=70).ex[0] for t in (counts, shuffled))
    assert after == pytest.approx(before, rel=1e-9)


def test_auto_follows_the_censuses_unless_it_is_given_a_growth_rate(history):
    counts = counted(history, [1980, 1990, 2000]).oldage
    for age in (75, 60):
        found = counts.life_expectancy(open_age=age, interval=0.95)
        assert found.situation.tolist() == ["two_censuses", "more_censuses"]
        assert found.ex_base.tolist() == counts.cohort_component(open_age=age).ex.tolist()
        assert ((found.ex_lower < found.ex) & (found.ex < found.ex_upper)).all()
    given = counted(history, [1990, 2000]).oldage.life_expectancy(open_age=75, growth_rate=0.02)
    assert (given.base[0], given.growth_rate[0]) == ("iterative", 0.02)


def test_coefficients_stored_before_there_were_any_for_censuses_still_correct(history):
    shipped = pd.read_csv(oa.__path__[0] + "/coefficients/calibrated.csv")
    stored = shipped[~shipped.model.str.endswith("censuses")]
    found = counted(history, [1990, 2000]).oldage.calibrated(open_age=75, coefficients=stored)
    assert found.situation[0] == "growth_grouped"
    assert found.ex[0] != found.ex_base[0]


def test_censuses_too_far_apart_count_as_one_date_with_a_growth_rate(history):
    counts = counted(history, [1980, 2005]).oldage
    assert counts.life_expectancy(open_age=75).base[0] == "iterative"
    with pytest.warns(oa.OldAgeWarning, match="4 to 20 years apart"):
        assert counts.cohort_component(open_age=75).ex.isna().all()


def test_a_series_with_its_own_growth_rates_is_not_taken_for_censuses(history):
    series = history.query("year >= 2000").oldage.collapse(open_age=75)
    with_columns = series.assign(growth_rate=0.02, growth_span=10.0)
    assert with_columns.oldage.cohort_component().equals(series.oldage.cohort_component())

"""Exposures from censuses and from populations on 1 January."""

import numpy as np
import pandas as pd
import pytest

import pandas_oldage as oa
from tests.files.samples import same
from tests.support import kannisto, stable_population

pytestmark = pytest.mark.filterwarnings("error::pandas_oldage.OldAgeWarning")

GROWTH = 0.03


@pytest.fixture(scope="module")
def stable():
    """A stable population in 2005, closed at 90, and its true life expectancy."""
    table, ex = stable_population(kannisto, GROWTH)
    return table.groupby(table.age.clip(upper=90)).sum().drop(columns="age").reset_index(), ex


def census(table, year):
    people = table.exposure * np.exp(GROWTH * (year - 2005))
    return pd.DataFrame({"year": year, "age": table.age, "population": people})


@pytest.fixture
def both(stable):
    table = stable[0]
    counts = {f"pop{i}": census(table, y).population for i, y in ((1, 2000), (2, 2010))}
    return table[["age", "deaths"]].assign(**counts, date1=2000, date2=2010)


def test_a_stable_population_is_recovered(stable, both):
    table, ex = stable
    before = both.copy()
    result = oa.from_censuses(both)
    same(both, before)
    assert " ".join(result) == "year age open deaths exposure growth_rate growth_span"
    np.testing.assert_allclose(result.exposure, table.exposure)
    np.testing.assert_allclose(
        result[["year", "growth_rate", "growth_span"]], [[2005, 0.03, 10]] * 51
    )
    estimate = result.oldage.mitra(open_age=80)
    assert estimate.growth_rate[0] == pytest.approx(GROWTH)
    assert estimate.ex[0] == pytest.approx(ex[80], abs=0.1)


def test_every_way_to_give_the_censuses(stable, both):
    table = stable[0]
    first, second, deaths = census(table, 2000), census(table, 2010), table[["age", "deaths"]]
    yearly = pd.concat(
        deaths.assign(year=year, deaths=deaths.deaths * (1 + (year - 2005) / 100))
        for year in range(1995, 2020)
    )
    undated = [frame.drop(columns="year") for frame in (first, second)]
    for result in (
        oa.from_censuses(first, second, deaths),
        oa.from_censuses(first, second, yearly),
        oa.from_censuses(*undated, deaths, dates=(2000, 2010)),
        oa.from_censuses(pd.concat([second, first]), deaths=deaths),
        oa.from_censuses(both.assign(deaths=both.deaths * 10), deaths_are="total"),
        oa.from_censuses(both, dates=("2000-07-01", "2010-07-01")),
    ):
        same(result, oa.from_censuses(both))


def test_three_censuses_give_two_intervals(stable):
    result = oa.from_censuses(pd.concat(census(stable[0], year) for year in (1990, 2000, 2012)))
    assert result.groupby("year").growth_span.first().to_dict() == {1995: 10, 2006: 12}
    np.testing.assert_allclose(result.growth_rate, GROWTH)


def test_the_deaths_of_a_whole_decade_are_noticed(both):
    with pytest.warns(oa.OldAgeWarning, match="deaths_are='total'"):
        oa.from_censuses(both.assign(deaths=both.deaths * 10))


def test_an_empty_top_age_is_pooled():
    counts = {"age": [98, 99, 100], "pop1": [9, 4, 0], "pop2": [16, 6, 3], "deaths": [4, 2, 1]}
    with pytest.warns(oa.OldAgeWarning, match="pooled, from age 99"):
        result = oa.from_censuses(pd.DataFrame(counts), dates=(2000, 2010), deaths_are="yearly")
    assert result[["age", "deaths", "exposure"]].to_numpy().tolist() == [[98, 4, 12], [99, 3, 6]]


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({"date2": 1990}, {}, "must be later"),
        ({"date2": "soon"}, {}, "cannot be read"),
        ({"date2": "2010-08-01"}, {}, "one form"),
        ({"pop1": -1}, {}, "negative"),
        ({}, {"dates": 2000}, "dates="),
        ({}, {"deaths_are": "monthly"}, "deaths_are="),
    ],
)
def test_faults(both, change, options, message):
    with pytest.raises(oa.OldAgeError, match=message):
        oa.from_censuses(both.assign(**change), **options)


def test_what_is_absent_is_asked_for(stable, both):
    with pytest.raises(oa.OldAgeError, match="dates="):
        oa.from_censuses(both.drop(columns="date1"))
    with pytest.raises(oa.OldAgeError, match="two censuses"):
        oa.from_censuses(census(stable[0], 2000))
    with pytest.raises(oa.OldAgeError, match="read_table"):
        oa.from_censuses("censuses.csv")


@pytest.mark.parametrize(
    "years",
    [
        [2020, 2021, 2022],
        ["2020-01-01", "2021-01-01", "2022-01-01"],
        ["2019-12-31", "2020-12-31", "2021-12-31"],
    ],
)
def test_january_populations(years):
    people = pd.DataFrame({"year": years, "age": "85+", "population": [100, 120, 160]})
    deaths = pd.DataFrame({"year": [2020, 2021], "age": "85+", "deaths": [20, 30]})
    expected = [[2020, 85, True, 20, 110], [2021, 85, True, 30, 140]]
    assert oa.from_january(people, deaths).to_numpy().tolist() == expected
    assert oa.from_january(people.assign(deaths=[20, 30, 40])).to_numpy().tolist() == expected


def test_january_populations_need_consecutive_years():
    people = pd.DataFrame({"year": [2010, 2020], "age": "85+", "population": [100, 120]})
    with pytest.raises(oa.OldAgeError, match="from_censuses"):
        oa.from_january(people)


def test_exact_dates_beside_the_years_and_deaths_that_end_at_different_ages():
    censuses = pd.DataFrame(
        {
            "year": [2000, 2000, 2002, 2002],
            "date": ["2000-07-01"] * 2 + ["2002-01-01"] * 2,
            "age": ["75-79", "80+"] * 2,
            "population": [400, 100, 900, 400],
        }
    )
    deaths = pd.DataFrame(
        {
            "year": [2000, 2000, 2001, 2001, 2001],
            "age": ["75-79", "80+", "75-79", "80-84", "85+"],
            "deaths": [40, 30, 50, 25, 15],
        }
    )
    found = oa.from_censuses(censuses, deaths=deaths)
    assert found.deaths.tolist() == [45, 35]
    assert found.growth_span.tolist() == [1.5, 1.5]

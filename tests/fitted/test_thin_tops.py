"""Without an open age, `auto` and the curves close a raw table where enough deaths are left."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import pandas_oldage as oa
from tests.support import kannisto, stable_population

CURVES = ["constrained_kannisto", "constrained_gompertz", "constrained_flexible"]
SIZES = {"town": 150, "city": 400, "land": 1e5}


@pytest.fixture(scope="module")
def raw():
    """Stationary populations to 110+, with whole numbers of deaths."""
    tables = [
        stable_population(kannisto, 0, start=50, top=110, size=size)[0].assign(region=name)
        for name, size in SIZES.items()
    ]
    return pd.concat(tables, ignore_index=True).assign(deaths=lambda t: t.deaths.round())


def highest_with_100_deaths(table):
    return [
        max(age for age in (75, 80, 85, 90, 95) if own.deaths[own.age >= age].sum() >= 100)
        for _, own in table.groupby("region")
    ]


def test_each_population_closes_at_the_highest_age_with_enough_deaths(raw):
    found = raw.oldage.life_expectancy(errors="raise").sort_values("region")
    assert found.open_age.tolist() == highest_with_100_deaths(raw)
    assert found.open_age.nunique() == 3
    truth = stable_population(kannisto, 0)[1]
    np.testing.assert_allclose(found.ex, truth[found.open_age], rtol=0.05)


@pytest.mark.parametrize("width", [1, 5])
@pytest.mark.parametrize("method", ["life_expectancy", *CURVES])
def test_the_result_is_that_of_the_open_age_shown(raw, method, width):
    table = raw.oldage.collapse(width=width)
    found = getattr(table.oldage, method)(interval=0.9, errors="raise")
    for region, own in found.groupby("region"):
        named = getattr(table[table.region == region].oldage, method)(
            open_age=int(own.open_age.iloc[0]), interval=0.9
        )
        pd.testing.assert_frame_equal(own.reset_index(drop=True), named)


def test_a_table_closed_on_purpose_keeps_its_open_age_while_that_works(raw):
    assert (raw.oldage.collapse(open_age=90).oldage.life_expectancy().open_age == 90).all()
    found = raw.oldage.collapse(open_age=100).oldage.life_expectancy().set_index("region")
    assert found.open_age["land"] == 100
    assert found.open_age["town"] < 100


def test_a_given_open_age_or_ex_is_never_changed(raw):
    with pytest.warns(oa.OldAgeWarning, match="try a lower open_age"):
        assert (raw.oldage.life_expectancy(open_age=110).open_age == 110).all()
    assert (raw.oldage.constrained_kannisto(ex=1.5, errors="ignore").open_age == 110).all()


def test_a_cube_in_age_groups_keeps_one_grid(raw):
    cube = raw.oldage.collapse(open_age=100, width=5).oldage.to_cube()
    rates = cube.oldage.constrained_kannisto(errors="raise")
    assert rates.age.values.tolist() == [*range(50, 100, 5), *range(100, 111)]
    assert (rates.open_age < 100).any()
    ex = rates.oldage.life_table(errors="raise").ex.sel(age=rates.open_age)
    np.testing.assert_allclose(ex, rates.ex_open, atol=0.03)
    xr.testing.assert_allclose(cube.chunk(region=1).oldage.constrained_kannisto().compute(), rates)


def test_rates_alone_close_below_their_missing_top(raw):
    rates = raw.query("region == 'land'").eval("mx = deaths / exposure")[["age", "mx"]]
    rates.loc[rates.age >= 108, "mx"] = np.nan
    found = rates.oldage.life_expectancy(errors="raise").iloc[0]
    assert (found.open_age, found.method) == (95, "regression")


def test_the_first_calls_work_on_raw_hmd_files(hmd):
    for method in ("life_expectancy", "constrained_kannisto"):
        found = getattr(hmd["SWE"].oldage, method)(errors="raise")
        assert found.open_age.between(90, 95).all()
        assert (found.caution == "").all()

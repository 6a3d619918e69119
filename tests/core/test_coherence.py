"""Curves of the sexes that agree with each other, and with their total."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as some

import pandas_oldage as oa
from tests.support import log_rate_errors, rmse

CURVES = ["constrained_kannisto", "constrained_gompertz", "constrained_flexible"]


def with_total(counts, keys):
    total = counts.groupby([*keys, "age"], as_index=False)[["deaths", "exposure"]].sum()
    return pd.concat([counts[[*total, "sex"]], total.assign(sex="total")], ignore_index=True)


def by_sex(rates):
    keys = [name for name in ("country", "year", "age") if name in rates]
    return rates.query("extrapolated").pivot(index=keys, columns="sex", values="mx")


def sexes(**levels):
    age = np.arange(60, 76)
    return pd.concat(
        pd.DataFrame(
            {"sex": sex, "age": age, "mx": level * np.exp(0.1 * (age - 74)), "open": age == 75}
        )
        for sex, level in levels.items()
    )


@pytest.fixture(scope="module")
def three(country):
    return with_total(country.query("year >= 2014 and sex != 'total'"), ["year"])


@pytest.mark.parametrize("method", CURVES)
def test_the_panel_hardly_crosses_and_is_as_accurate(panel, method):
    counts = with_total(panel.query("year >= 1990 and age >= 50"), ["country", "year"])
    free, agreed = (
        getattr(counts.oldage, method)(open_age=75, coherent=c, errors="ignore")
        for c in (False, True)
    )
    mx = by_sex(agreed)
    assert (mx.female > mx.male).groupby(["country", "year"]).any().mean() <= 0.03
    assert mx.total.between(np.minimum(mx.female, mx.male), np.maximum(mx.female, mx.male)).all()
    assert rmse(log_rate_errors(agreed, panel)) <= 1.03 * rmse(log_rate_errors(free, panel))


@given(some.floats(1.02, 2), some.floats(0.75, 0.99), some.sampled_from(CURVES))
def test_each_sex_keeps_its_life_expectancy_and_its_side(excess, share, method):
    ex = {"female": 11.0, "male": 11.0 * share}
    table = sexes(female=0.025, male=0.025 * excess)
    rates = getattr(table.oldage, method)(ex=ex, coherent=True, errors="ignore")
    found = rates.oldage.life_table(errors="ignore").query("age == 75").set_index("sex").ex
    assert found.to_dict() == pytest.approx(ex, abs=1e-8)
    assert (by_sex(rates).female <= by_sex(rates).male).all()


def test_a_crossing_that_the_data_demand_stays_and_is_told():
    table, ex = sexes(female=0.025, male=0.04), {"female": 10, "male": 10.5}
    with pytest.warns(oa.OldAgeWarning, match="women and men cross"):
        agreed = table.oldage.constrained_kannisto(ex=ex, coherent=True)
    np.testing.assert_array_equal(
        agreed.mx, table.oldage.constrained_kannisto(ex=ex, errors="ignore").mx
    )


def test_equal_sexes_and_a_single_sex_keep_their_curves():
    for table in (sexes(female=0.03, male=0.03), sexes(male=0.03, total=0.03)):
        free, agreed = (table.oldage.constrained_kannisto(ex=10, coherent=c) for c in (False, True))
        pd.testing.assert_frame_equal(agreed, free)


def test_the_total_has_the_sexes_person_years_and_deaths(three):
    """Two stationary populations, each of the size of its open group, make up the total."""
    first = three.oldage.constrained_kannisto(open_age=75, coherent=True).query("age == 75")
    ex = first.pivot(index="year", columns="sex", values="ex_open")
    people = three.query("age >= 75").groupby(["year", "sex"]).exposure.sum().unstack()
    entering = people.female / ex.female + people.male / ex.male
    np.testing.assert_allclose(ex.total, people.total / entering, rtol=1e-9)
    assert set(first.query("sex == 'total'").method) == {"sexes"}


def test_rates_alone_give_nearly_the_same_total(three):
    ex = three.oldage.life_expectancy(open_age=75)
    counts = three.oldage.collapse(open_age=75)
    rates = counts.assign(mx=counts.deaths / counts.exposure).drop(columns=["deaths", "exposure"])
    one, other = (t.oldage.constrained_kannisto(ex=ex, coherent=True) for t in (counts, rates))
    np.testing.assert_allclose(other.mx, one.mx, rtol=0.02)


def test_max_age_changes_no_other_rate(three):
    full, short = (
        three.oldage.constrained_kannisto(open_age=75, coherent=True, max_age=age, interval=0.9)
        for age in (110, 85)
    )
    np.testing.assert_allclose(short.query("age < 85").mx, full.query("age < 85").mx)
    assert full.mx.between(full.mx_lower, full.mx_upper).all()


def test_cubes_agree_and_stay_lazy(three):
    options = {"open_age": 75, "coherent": True}
    lazy = three.oldage.to_cube().chunk(sex=1, year=3).oldage.constrained_kannisto(**options)
    assert lazy.mx.chunks
    expected = three.oldage.constrained_kannisto(**options).oldage.to_cube().mx
    xr.testing.assert_allclose(
        lazy.mx.transpose(*expected.dims).reset_coords(drop=True), expected.reset_coords(drop=True)
    )


def test_hmd_smoothing_gives_the_published_table_for_both_sexes(shared):
    folder = shared / "data/hmd/GBR"
    counts = oa.read_hmd(folder / "Mx_1x1.txt", folder / "Exposures_1x1.txt")
    published = oa.read_hmd(folder / "bltper_1x1.txt")
    ours = counts.oldage.hmd_smooth(errors="raise").oldage.life_table()
    both = published.merge(ours, on=["year", "sex", "age"])
    assert len(both) == len(published)
    np.testing.assert_allclose(both.mx_y, both.mx_x, rtol=5e-4, atol=6e-6)
    np.testing.assert_allclose(both.ex_y, both.ex_x, atol=0.006, rtol=0)


def test_hmd_smoothing_weights_the_sexes_by_their_exposure():
    age = np.arange(80, 111)
    odds = {"female": 0.05 * np.exp(0.12 * (age - 80)), "male": 0.08 * np.exp(0.1 * (age - 80))}
    people = {"female": 500 * np.exp(0.04 * (age - 80)), "male": 300.0}
    counts = pd.concat(
        pd.DataFrame(
            {"sex": s, "age": age, "exposure": people[s], "deaths": people[s] * o / (1 + o)}
        )
        for s, o in odds.items()
    )
    counts = with_total(counts, [])
    np.testing.assert_allclose(counts.oldage.hmd_smooth().mx, counts.deaths / counts.exposure)

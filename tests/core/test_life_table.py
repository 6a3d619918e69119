import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as some

import pandas_oldage as oa
from tests.support import kannisto, stable_population


def table_of(ages, mx, **options):
    return pd.DataFrame({"age": ages, "mx": mx}).oldage.life_table(**options).set_index("age")


def test_single_ages_by_hand():
    table = table_of([80, 81, 82], [0.1, 0.2, 0.5])
    p80, p81 = 0.95 / 1.05, 0.9 / 1.1
    np.testing.assert_allclose(table.lx, np.array([1, p80, p80 * p81]) * 100_000)
    assert table.ex[80] == pytest.approx((1 + p80) / 2 + p80 * (1 + p81) / 2 + p80 * p81 * 2)


@pytest.mark.parametrize(
    ("sex", "m", "ax"),
    [
        ("male", 0.01, 0.14929 - 1.99545 * 0.01),
        ("male", 0.05, 0.02832 + 3.26021 * 0.05),
        ("male", 0.2, 0.29915),
        ("female", 0.01, 0.14903 - 2.05527 * 0.01),
        ("female", 0.05, 0.04667 + 3.88089 * 0.05),
        ("female", 0.2, 0.31411),
    ],
)
def test_infant_rule(sex, m, ax):
    rates = pd.DataFrame({"sex": sex, "age": [0, 1, 2], "mx": [m, 0.01, 0.02]})
    assert rates.oldage.life_table().ax[0] == pytest.approx(ax)


def test_ax_can_be_overridden():
    assert table_of([0, 1, 5], [0.05, 0.01, 0.02], ax=0.25).qx[0] == pytest.approx(0.05 / 1.0375)
    assert table_of([0, 1, 5], [0.05, 0.01, 0.02], ax={1: 2.0}).ax[1] == 2
    rates = pd.DataFrame(
        {"age": [60, 65, 70], "mx": [0.01, 0.02, 0.1], "ax": [2.0, np.nan, np.nan]}
    )
    assert rates.oldage.life_table().ax[0] == 2
    with pytest.raises(oa.OldAgeError, match="age 1"):
        table_of([0, 1, 5], [0.05, 0.01, 0.02], ax={1: 4.5})


@pytest.mark.parametrize("first", [20, 60])
def test_infant_rules_apply_only_at_age_0(first):
    assert table_of([first, first + 1, first + 2], [0.01, 0.01, 0.1]).ax[first] == 0.5


def test_a_constant_hazard_in_wide_groups_is_exact():
    table = table_of([80, 85, 90, 95], 0.6)
    np.testing.assert_allclose(table.qx[:-1], 1 - np.exp(-3))
    np.testing.assert_allclose(table.ex, 1 / 0.6)


def test_a_high_rate_in_a_wide_group():
    assert table_of([85, 90, 95, 100], [0.25, 0.4, 0.6, 0.8]).qx[95] == pytest.approx(
        0.95, abs=0.02
    )


def test_the_open_group_keeps_its_rate():
    last = table_of([75, 80, 85], [0.05, 0.1, 0.2]).loc[85]
    assert (last.qx, last.ex, last.mx, last.open) == (1, pytest.approx(5), 0.2, True)


@pytest.mark.parametrize(("width", "tolerance"), [(5, 0.01), (10, 0.05)])
def test_wide_groups_of_a_stationary_population(width, tolerance):
    counts, truth = stable_population(kannisto, 0.0)
    table = counts.oldage.collapse(open_age=110, width=width).oldage.life_table().set_index("age")
    np.testing.assert_allclose(
        table.ex.loc[:90], truth[table.index[table.index <= 90]], atol=tolerance
    )


def test_abridged_rates_give_hmds_table(shared):
    published = oa.read_hmd(shared / "data/formats/CAN.fltper_5x1.txt")
    ours = published[["year", "sex", "age", "mx"]].oldage.life_table()
    np.testing.assert_allclose(
        ours.ex[ours.age <= 90], published.ex[published.age <= 90], atol=0.05
    )


@given(
    some.lists(some.floats(0, 50), min_size=6, max_size=6),
    some.sampled_from([[0, 1, 5, 10, 15, 20, 25], [90, 91, 92, 93, 94, 95, 96]]),
)
def test_any_rates_give_a_coherent_table(rates, ages):
    table = table_of(ages, [*rates, 0.5])
    assert table.qx.between(0, 1).all()
    assert (table.lx >= 0).all()
    assert np.isfinite(table.ex).all()
    assert table.dx.sum() == pytest.approx(100_000)
    np.testing.assert_allclose(table.dx, table.mx * table.Lx, atol=1e-6)


@pytest.mark.parametrize("width", [1, 5])
def test_q_is_continuous_however_high_the_rate(width):
    rates = np.linspace(0.001, 6, 3000)
    frame = pd.concat(
        pd.DataFrame({"case": range(3000), "age": 90 + i * width, "mx": rates * 1.4**i})
        for i in range(3)
    )
    q = frame.oldage.life_table().query("age == 90").qx
    assert q.diff().dropna().between(-1e-15, 0.002 * 1.01 * width).all()


def test_thin_top_ages_are_pooled_and_shown():
    counts = pd.DataFrame(
        {"age": range(102, 108), "deaths": [1, 0, 1, 1, 0, 0], "exposure": [3, 2, 2, 0, 0, 0]}
    )
    table = counts.oldage.life_table()
    assert table.age.tolist() == [102, 103, 104]
    assert table.open_age.unique().tolist() == [104]
    assert table.mx.tolist() == [1 / 3, 0, 1]


def test_every_raw_table_of_the_panel_closes(panel):
    table = panel.oldage.life_table(errors="raise")
    assert table.open.sum() == 4976
    assert np.isfinite(table.ex).all()


def test_raw_rates_with_missing_top_ages(shared):
    rates = oa.read_hmd(shared / "data/formats/CAN.Mx_1x1.txt")
    assert rates.mx.isna().any()
    assert np.isfinite(rates.oldage.life_table(errors="raise").ex).all()


def test_zero_deaths_are_data_but_not_in_the_open_group():
    counts = pd.DataFrame(
        {"age": range(60, 85, 5), "exposure": 100.0, "open": [False] * 4 + [True]}
    )
    assert counts.assign(deaths=[0, 0, 0, 5, 15]).oldage.life_table().qx[0] == 0
    with pytest.warns(oa.OldAgeWarning, match="lower open_age"):
        table = counts.assign(deaths=[1, 2, 3, 5, 0]).oldage.life_table()
    assert table.ex.isna().all()


def test_an_estimator_closes_the_table(country):
    recent = country.query("year >= 2010")
    closed = recent.oldage.life_table(open_age=75, ex="mitra", errors="ignore").query("age == 75")
    np.testing.assert_allclose(closed.ex, recent.oldage.mitra(open_age=75, errors="ignore").ex)


@pytest.mark.parametrize("columns", [["qx", "ex"], ["lx", "Lx"], ["qx", "ax"]])
def test_a_published_table_gives_its_rates_back(columns):
    table = oa.datasets.preston_population().oldage.life_table()
    again = table[["sex", "age", *columns]].oldage.life_table()
    np.testing.assert_allclose(again.mx, table.mx, rtol=1e-10)


def test_pooling_good_ages_points_to_an_estimate(country, recwarn):
    counts = country.query("year == 2020")
    assert set(counts.oldage.life_table(open_age=75, ex="auto").caution) == {""}
    assert set(counts.oldage.collapse(open_age=85).oldage.life_table().caution) == {""}
    assert not recwarn
    with pytest.warns(oa.OldAgeWarning, match="ex='auto'"):
        table = counts.oldage.life_table(open_age=75)
    assert table.caution.str.contains("1 / death rate").all()
    with pytest.warns(oa.OldAgeWarning, match="1 / death rate"):
        counts.oldage.collapse(open_age=65).oldage.life_table()


def test_probabilities_alone_need_ex():
    published = pd.DataFrame({"age": [80, 81, 82], "qx": [0.1, 0.2, 1.0]})
    with pytest.raises(oa.OldAgeError, match="q = 1"):
        published.oldage.life_table()
    assert published.oldage.life_table(ex=4).ex[1] == pytest.approx(0.9 + 0.8 * 4)


def test_probabilities_that_end_below_1_suggest_a_table_cut_off():
    with pytest.warns(oa.OldAgeWarning, match="cut off"):
        table = pd.DataFrame({"age": [98, 99, 100], "qx": 0.4}).oldage.life_table()
    assert table.mx.iloc[-1] == pytest.approx(-np.log(0.6))

"""Any columns that determine a life table give it, and those that are not used are checked."""

import warnings

import numpy as np
import pandas as pd
import pytest

import pandas_oldage as oa
from pandas_oldage._labels.jobs.job import Job, Result

pytestmark = pytest.mark.filterwarnings("error::pandas_oldage.OldAgeWarning")
SETS = ["mx qx", "lx Lx", "lx Tx", "lx ex", "qx ex", "dx Lx", "Tx ex", "Lx ex", "qx Lx", "qx Tx"]


def by_hand(ages, share=0.5):
    """A Gompertz life table in which those who die live `share` of their age group."""
    n = np.diff(ages)
    alive = np.exp(-0.1 * np.expm1(0.1 * (np.array(ages) - 60)))
    lx = 1e5 * alive / alive[0]
    dx = -np.diff(lx, append=0)
    lived = np.append(
        n * (lx[1:] + share * dx[:-1]), lx[-1] / (0.012 * np.exp(0.1 * (ages[-1] - 57)))
    )
    total = np.cumsum(lived[::-1])[::-1]
    columns = {"mx": dx / lived, "qx": dx / lx, "lx": lx, "dx": dx, "Lx": lived, "Tx": total}
    return pd.DataFrame({"age": ages, **columns, "ex": total / lx})


SINGLE, ABRIDGED = by_hand(range(60, 101)), by_hand(range(60, 91, 5), 0.45)


def doubted(table, text, **options):
    with pytest.warns(oa.OldAgeWarning, match=text):
        result = table.oldage.life_table(**options)
    assert text in result.caution[0]
    return result


@pytest.mark.parametrize("columns", SETS)
@pytest.mark.parametrize("lazy", [False, True])
def test_columns_that_determine_a_table_give_it_with_its_own_ax(columns, lazy):
    given = ABRIDGED[["age", *columns.split()]]
    result = (given.oldage.to_cube().chunk() if lazy else given).oldage.life_table()
    np.testing.assert_allclose(result.ex, ABRIDGED.ex, rtol=1e-9)
    np.testing.assert_allclose(result.ax[:-1], 2.25, rtol=1e-9)
    assert not result.caution.values.any()


def test_life_expectancies_alone_give_the_table():
    np.testing.assert_allclose(SINGLE[["age", "ex"]].oldage.life_table().qx, SINGLE.qx)
    np.testing.assert_allclose(ABRIDGED[["age", "ex"]].oldage.life_table().ex, ABRIDGED.ex)


@pytest.mark.parametrize("columns", [*SETS, "mx qx lx dx Lx Tx ex"])
def test_rounding_is_neither_a_contradiction_nor_an_ax(columns):
    printed = SINGLE.round({"mx": 5, "qx": 5, "lx": 0, "dx": 0, "Lx": 0, "Tx": 0, "ex": 2})
    result = printed[["age", *columns.split()]].oldage.life_table()
    np.testing.assert_allclose(result.ex[:30], SINGLE.ex[:30], atol=0.01)
    assert (result.ax[:-1] == 0.5).all()


@pytest.mark.parametrize("columns", ["qx lx ex", "qx ex", "mx qx lx dx Lx Tx ex", "lx dx Tx"])
def test_every_fifth_age_of_a_table_is_not_an_abridged_table(columns):
    result = doubted(SINGLE[::5][["age", *columns.split()]], "only some ages")
    np.testing.assert_allclose(result.ex, SINGLE.ex[::5], atol=1e-6)
    assert "contradicts" not in result.caution[0]


def test_the_last_survivor_of_a_rounded_table_is_no_contradiction():
    table = by_hand(range(60, 111))[["age", "mx", "lx"]]
    table = table.assign(mx=table.mx.clip(upper=0.5))
    table["lx"] = (2000 * np.cumprod([1, *(2 - table.mx[:-1]) / (2 + table.mx[:-1])])).round()
    assert table.lx.tolist()[-1] == 0
    assert "contradicts" not in table.oldage.life_table(errors="ignore").caution[0]


def test_two_low_probabilities_are_a_contradiction_and_not_selected_ages():
    table = ABRIDGED[["age", "qx", "lx", "ex"]].copy()
    table.loc[:1, "qx"] /= 5
    assert "only some ages" not in doubted(table, "contradicts").caution[0]


def test_a_fit_uses_the_open_group_of_a_table_that_gives_its_rate():
    def top(block):
        return Result(np.zeros(block.shape, np.int16), {"known": block.has_open_rate})

    job = Job(top, allow_closed=True)
    assert SINGLE[["age", "qx", "ex"]].oldage._run(job, None, "warn").known[0]
    assert not SINGLE[["age", "qx"]].oldage._run(job, None, "warn").known[0]


def test_widths_of_one_year_show_that_ages_are_missing():
    with pytest.raises(oa.OldAgeError, match="no row for 61-64"):
        SINGLE[::5][["age", "qx"]].assign(n=1).oldage.life_table()


@pytest.mark.parametrize("name", ["qx", "lx", "dx", "Lx", "Tx", "ex"])
def test_a_column_that_contradicts_the_rates_is_named(name):
    table = SINGLE.copy()
    table.loc[10, name] *= 1.1
    text = {"qx": "qx", "lx": "lx or dx", "dx": "lx or dx"}.get(name, "Lx, Tx or ex")
    result = doubted(table, f"{text} contradicts")
    np.testing.assert_allclose(result.mx, SINGLE.mx)


def test_an_estimate_in_every_row_is_no_column_of_the_life_table():
    assert SINGLE[["age", "mx"]].assign(ex=1.2).oldage.life_table().ex[0] == pytest.approx(
        SINGLE.ex[0]
    )


def test_deaths_and_person_years_are_checked_against_rates():
    doubted(SINGLE[["age", "dx", "Lx"]].assign(mx=SINGLE.mx * 1.1), "contradicts")


def test_only_the_population_with_the_contradiction_is_doubted():
    table = pd.concat({"A": SINGLE, "B": SINGLE.assign(ex=SINGLE.ex + 0.3)}, names=["area", None])
    with pytest.warns(oa.OldAgeWarning, match=r"1 of 2 populations \(area=B\)"):
        table.droplevel(1).oldage.life_table()


def test_probabilities_at_all_ages_are_checked_against_counts():
    counts = SINGLE.assign(deaths=SINGLE.dx, exposure=SINGLE.Lx)[
        ["age", "deaths", "exposure", "qx"]
    ]
    assert counts.oldage.life_table().ex[0] == pytest.approx(SINGLE.ex[0])
    result = doubted(counts.assign(qx=counts.qx * 0.9), "qx contradicts")
    assert result.ex[0] == pytest.approx(SINGLE.ex[0])


def test_an_infant_probability_beside_counts_or_rates_is_used():
    table = pd.DataFrame({"age": ["0", "1-4", "5-44", "45-64", "65+"], "qx": [0.08] + [np.nan] * 4})
    counts = table.assign(deaths=[600, 160, 750, 1100, 1900], exposure=[1e4, 4e4, 25e4, 6e4, 22e3])
    rates = table.assign(mx=counts.deaths / counts.exposure)
    for given in (counts, rates, counts.oldage.collapse(open_age=45)):
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'qx' is given only at age 0")
            result = given.oldage.life_table(errors="ignore")
        assert (result.qx[0], result.mx[1]) == pytest.approx((0.08, 0.004), abs=1e-12)
    assert counts.oldage.collapse().deaths[0] == 600
    with pytest.warns(oa.OldAgeWarning, match="only at age 0"):
        counts.oldage.classical(errors="ignore")


def test_ax_as_a_share_of_the_width_is_converted():
    with pytest.warns(oa.OldAgeWarning, match="share of each group's width"):
        result = ABRIDGED[["age", "mx"]].assign(ax=0.45).oldage.life_table()
    np.testing.assert_allclose(result.ex, ABRIDGED.ex)
    children = pd.DataFrame({"age": [0, 5, 10], "mx": [0.01, 0.001, 0.02], "ax": [0.6, None, None]})
    assert children.oldage.life_table(errors="ignore").ax[0] == 0.6


@pytest.mark.parametrize("columns", ["qx", "qx mx", "qx lx Lx"])
@pytest.mark.parametrize("tidy", [False, True])
def test_a_last_probability_below_one_is_not_fitted_as_an_open_group(columns, tidy):
    table = SINGLE[:15][["age", *columns.split()]]
    fit = (table.oldage.tidy() if tidy else table).oldage.fit_law("gompertz", start_age=60)
    assert fit.b[0] == pytest.approx(0.1, abs=1e-4)
    with pytest.warns(oa.OldAgeWarning, match="cut off"):
        assert "cut off" in table.oldage.life_table().caution[0]


@pytest.mark.parametrize("columns", ["qx ex", "mx ex", "mx qx lx Tx"])
@pytest.mark.parametrize("labels", [{}, {"open": False}])
def test_a_table_that_stops_early_is_closed_by_its_life_expectancy(columns, labels):
    table = SINGLE[:25][["age", *columns.split()]].assign(**labels)
    np.testing.assert_allclose(table.oldage.life_table().ex, SINGLE.ex[:25])


@pytest.mark.parametrize("columns", ["qx", "lx", "dx"])
@pytest.mark.parametrize("labels", [{}, {"open": False}])
def test_a_table_that_runs_until_nobody_is_left_needs_no_closing_rate(columns, labels):
    full = by_hand(range(60, 121))
    table = full[["age", *columns.split(), *(["qx"] if labels and columns != "qx" else [])]]
    result = table.assign(**labels).oldage.life_table(errors="ignore")
    assert result.ex[0] == pytest.approx(0.5 + full.lx[1:].sum() / 1e5, abs=1e-9)
    assert result.ex.iloc[-1] == 0.5
    assert "no rate" not in result.caution[0]


def test_a_limiting_age_that_some_reach_is_doubted():
    table = pd.DataFrame({"age": range(100, 111), "qx": [0.4] * 10 + [1]})
    assert doubted(table, "no rate for its last age").ex.iloc[-1] == 0.5


def test_counts_named_dx_and_ex_are_not_a_life_table():
    with pytest.raises(oa.OldAgeError, match="no life expectancy"):
        pd.DataFrame({"age": [80, 85], "dx": [50, 90], "ex": [900, 500]}).oldage.life_table()


def test_a_finished_table_is_closed_at_a_lower_age_with_its_own_life_expectancy():
    def last(block):
        return Result(np.zeros(block.shape, np.int16), {"ex": 1 / block.mx[:, -1]})

    job = Job(last, open_age=85, published=True)
    found = SINGLE[["age", "lx", "Lx"]].oldage._run(job, None, "warn")
    assert found.ex[0] == pytest.approx(SINGLE.ex[25])
    with pytest.warns(oa.OldAgeWarning, match="cut off"):
        found = SINGLE[:40][["age", "qx"]].assign(open=False).oldage._run(job, None, "warn")
    assert found.ex[0] == pytest.approx(SINGLE.ex[25], abs=0.02)
    with pytest.raises(oa.OldAgeError, match="death rate at 85"):
        SINGLE[:30][["age", "qx"]].assign(open=False).oldage.classical(open_age=85)


def test_each_set_of_columns_gives_back_many_random_tables():
    random, ages = np.random.default_rng(5), np.array([0, 1, *range(5, 90, 5)])
    n, shape = np.diff(ages), (40, ages.size - 1)
    q = random.uniform(0.5, 2, shape) * n * (0.004 + 3e-5 * np.exp(0.09 * ages[:-1]))
    lx = 1e5 * np.cumprod(np.hstack([np.ones((40, 1)), 1 - q]), axis=1)
    dx = -np.diff(lx, append=0)
    lived = n * (lx[:, 1:] + random.uniform(0.2, 0.7, shape) * dx[:, :-1])
    lived = np.hstack([lived, lx[:, -1:] * random.uniform(3, 6, (40, 1))])
    total = np.cumsum(lived[:, ::-1], axis=1)[:, ::-1]
    columns = {"mx": dx / lived, "qx": dx / lx, "lx": lx, "dx": dx, "Lx": lived, "Tx": total}
    table = pd.DataFrame({name: values.ravel() for name, values in columns.items()})
    table = table.assign(ex=table.Tx / table.lx, area=np.arange(40).repeat(ages.size))
    table["age"] = np.tile(ages, 40)
    for names in SETS:
        result = table[["area", "age", *names.split()]].oldage.life_table(errors="ignore")
        np.testing.assert_allclose(result.ex, table.ex, atol=1e-3, err_msg=names)
        assert not result.caution.str.contains("contradicts").any()

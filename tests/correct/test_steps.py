"""Single steps of `correct`, against closed forms."""

import numpy as np
import pandas as pd
import pytest

from pandas_oldage._numerics.correct.borrowing import borrow, own_shares
from pandas_oldage._numerics.correct.counts import Counts, can_examine, stationary_counts
from pandas_oldage._numerics.correct.series import periods_around
from tests.correct.exact import stable

pytestmark = pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")


def test_a_series_gives_the_mean_deaths_of_the_ten_years_around_each_date():
    year = np.array([2000.0, 2002, 2005, 2006, 2010, 2015, 2020])
    deaths = (100 + 3 * (year - 2000))[:, None] * [1, 2]
    counts = Counts(np.array([60, 65]), deaths, 50 * deaths, np.zeros(7, int), np.ones(7))
    periods, usable = periods_around(counts, year[None])
    assert usable.all()
    np.testing.assert_array_equal(periods.years, 10)
    # Deaths rise in a straight line, so their mean is that of the middle year.
    np.testing.assert_allclose(periods.deaths[[0, 2, 4, 6], 0], [115, 115, 130, 145])
    np.testing.assert_allclose([census[4, 0] for census in periods.censuses], [5750, 7250])


def test_missing_deaths_in_a_series_are_doubted_and_complete_ones_are_not():
    table = stable(growth=0.02)[0]
    series = pd.concat(
        table.assign(year=2000 + t, **(table[["deaths", "exposure"]] * np.exp(0.02 * t)))
        for t in range(11)
    )
    assert (series.oldage.correct().caution == "").all()
    doubted = series.assign(deaths=series.deaths * 0.6).oldage.correct()
    assert doubted.caution.str.contains("do not match").all()


def test_a_constant_rate_gives_a_stationary_population_of_its_reciprocal_for_each_birth():
    deaths, exposure = stationary_counts(np.array([60, 61, 65, 70]), np.full((1, 4), 0.1))
    assert exposure.sum() / deaths.sum() == pytest.approx(10)
    assert deaths[0, -1] / deaths.sum() == pytest.approx(np.exp(-1))


@pytest.mark.parametrize(
    ("first", "last", "enough"), [(0, 60, True), (0, 55, False), (65, 80, True), (65, 75, False)]
)
def test_the_ages_that_can_be_examined(first, last, enough):
    assert can_examine(np.arange(first, last + 1, 5)) == enough


def test_a_total_weights_its_sexes_by_their_exposure():
    women, men = stable(size=3e5)[0], stable(1.6)[0].assign(sex="male")
    both = women.assign(sex="total", **{c: women[c] + men[c] for c in ("deaths", "exposure")})
    table = pd.concat([women, men, both]).oldage.correct().query("sex == 'total' and age < 80")
    np.testing.assert_allclose(table.mx, (both.deaths / both.exposure)[:80], rtol=1e-9)


def test_an_area_follows_its_own_deaths_as_far_as_they_are_many():
    expected = np.array([1e-3, 1 / 0.03**2, 1e9])[None, :, None] * np.ones(4)
    found = borrow(np.array([60, 65, 70, 75]), expected, expected)
    np.testing.assert_allclose(found.own_share[0, :, 0], [0, 0.5, 1], atol=1e-5)


def test_the_weight_of_an_areas_estimate_is_the_share_of_its_variance_that_is_real():
    estimates = np.random.default_rng(0).normal(0, np.hypot(0.2, 0.1), 3000)
    estimates[0] = np.nan
    shares = own_shares(estimates, np.full(3000, 0.1))
    assert shares[0] == 0
    np.testing.assert_allclose(shares[1:], 0.2**2 / (0.2**2 + 0.1**2), atol=0.01)

"""The small numerical parts, against closed forms and SciPy."""

import numpy as np
import pytest
from scipy import optimize, stats

from pandas_oldage._numerics import quadratic_model, regression, slope_guess, structure
from pandas_oldage._numerics.coherence import uncross
from pandas_oldage._numerics.cohorts import backward_step
from pandas_oldage._numerics.curve import constrain, expectancy
from pandas_oldage._numerics.features import steadiness, structure_features
from pandas_oldage._numerics.laws import Gompertz, Kannisto
from pandas_oldage._numerics.life_table import person_years
from pandas_oldage._numerics.line_fit import fit_line
from pandas_oldage._numerics.ridge import ridge, robust_ridge
from pandas_oldage._numerics.spread import Spread, bounds, own_error, reach
from pandas_oldage._numerics.threshold import ages_below
from tests.support import kannisto, stable_population


@pytest.mark.parametrize(("rates", "ex"), [([0.1] * 30, 10), ([0.4, 4, 1], 5 / 6 + 2 / 3 / 4)])
@pytest.mark.parametrize("populations", [1, 1000])
def test_life_expectancy_of_constant_rates_and_of_one_that_nobody_survives(rates, ex, populations):
    assert expectancy(1 / np.array(rates)[:, None] * np.ones(populations)) == pytest.approx(ex)


@pytest.mark.parametrize("law", [Gompertz, Kannisto])
@pytest.mark.parametrize("x", [np.arange(-9.0, 1), np.array([-14.5, -7, -2])])
def test_a_line_maximises_the_poisson_likelihood(law, x):
    exposure = 3000 * np.exp(-0.05 * x)
    deaths = np.random.default_rng(0).poisson(exposure * 0.2 * np.exp(0.07 * x)).astype(float)

    def loss(p):
        rates = np.exp(p[0] + p[1] * x) if law is Gompertz else 1 / (1 + np.exp(-p[0] - p[1] * x))
        return np.sum(exposure * rates - deaths * np.log(rates))

    best = optimize.minimize(loss, [-1.5, 0.1], method="Nelder-Mead", tol=1e-10).x
    np.testing.assert_allclose(np.ravel(fit_line(law, x, deaths[None], exposure[None])), best, 1e-5)


def test_deaths_at_one_end_alone_give_no_line():
    deaths = np.array([[0.0, 0, 7], [7, 0, 0], [0, 0, 0], [0, 7, 0]])
    slope = fit_line(Gompertz, np.array([-25.0, -15, -5]), deaths, np.full((4, 3), 100.0)).slope
    np.testing.assert_allclose(slope, [np.nan, np.nan, np.nan, 0], atol=1e-12)


def counts_below(growth):
    table = stable_population(kannisto, growth, start=55)[0]
    counts = np.add.reduceat(table[["deaths", "exposure"]].to_numpy(), np.arange(21)).T[:, None]
    return ages_below(np.arange(55, 76), *counts, 20, unheap=True), *counts[:, :, -1]


@pytest.mark.parametrize("law", [Gompertz, Kannisto])
@pytest.mark.parametrize("growth", [-0.01, 0.02])
def test_newtons_method_alone_finds_what_the_safe_solver_finds(law, growth, monkeypatch):
    below, deaths, exposure = counts_below(growth)
    model = structure.Model(law, np.arange(1.0, 37))
    group = structure.OpenGroup(below.mx[:, -1], deaths / exposure, exposure)
    safe = structure.backward(model, group, below, *structure.period_survival(below), fresh=False)
    monkeypatch.delattr(structure, "_solve_with_trend")
    fit = backward_step(model, group, below, None).fit
    for found, expected in zip(fit, safe, strict=True):
        np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-9)
    assert (fit.people * fit.mx).sum() == pytest.approx(deaths[0], rel=1e-9)
    assert fit.people.sum() == pytest.approx(exposure[0], rel=1e-9)


@pytest.mark.parametrize("law", [Gompertz, Kannisto])
def test_a_constrained_curve_recovers_slopes_inside_and_beyond_the_grid_of_guesses(law):
    rate, slope = np.exp(np.random.default_rng(0).uniform([-7, -5], [-0.7, -1], (500, 2))).T
    steps = np.arange(1.0, 37)
    odds = (rate / (1 - rate / law.ceiling))[:, None] * np.exp(slope[:, None] * steps)
    mx = odds / (1 + odds / law.ceiling)
    curve = constrain(law, rate, steps, person_years(mx).sum(axis=1))
    np.testing.assert_allclose(curve.slope, slope, atol=1e-9)
    np.testing.assert_allclose(curve.mx, mx, rtol=1e-7)


def test_the_features_of_a_stable_population():
    below, deaths, _ = counts_below(0.02)
    found = {name: value[0] for name, value in structure_features(below, deaths).items()}
    rates = np.log(kannisto(np.array([57.5, 62.5, 67.5, 72.5])))
    assert [found[f"cohorts_{i}"] for i in (1, 2, 3)] == pytest.approx([-0.1] * 3, abs=0.001)
    assert found["last_cohort"] == pytest.approx(-0.04, abs=0.002)
    assert found["slope_20"] == pytest.approx((rates[3] - rates[0]) / 15, abs=0.001)
    assert found["curvature"] == pytest.approx(rates @ [1, -1, -1, 1], abs=0.006)
    assert found["balance"] == pytest.approx(np.log(deaths[0] / below.exposure[0, -5:].mean()))


def test_steadiness_is_the_lower_growth_less_half_its_spread():
    growth = {"cohorts_1": -0.05, "cohorts_2": -0.1, "cohorts_3": -0.15, "cohort_growth": 0.04}
    found = steadiness({name: np.array([value]) for name, value in growth.items()})
    spread = np.std([0.01, 0.02, 0.03, 0.04])
    assert found["steady_growth"] == pytest.approx(0.02 - spread / 2)
    assert found["evenness"] == pytest.approx(-np.log(spread), abs=1e-3)


@pytest.mark.parametrize(("factor", "heaped"), [(1.13, False), (1.17, True)])
def test_ages_count_as_heaped_from_15_percent_above_their_neighbours(factor, heaped):
    ages = np.arange(55, 76)
    exposure = np.where(ages % 5 == 0, factor, 1.0)[None] * 1000
    assert ages_below(ages, exposure / 50, exposure, 20, unheap=True).heaped[0] == heaped


def test_a_quadratic_is_recovered_and_fades_beyond_its_range():
    a, b = np.random.default_rng(0).uniform(-1, 1, (2, 40_000)) * [[1], [3]]
    names = ["a", "b"]
    fit = quadratic_model.fit({"a": a, "b": b}, 0.1 + 0.2 * a - 0.05 * a * b, names, names)
    beyond = fit.high[0] + fit.scale[0] * np.array([0.4, 1.25, 2.1])
    new = {"a": np.array([0.5, *beyond]), "b": np.array([2.0, 0, 0, 0])}
    value, weight = quadratic_model.apply(fit, new)
    np.testing.assert_allclose(value, [0.15, 0.3, 0.3, 0.3], atol=0.002)
    np.testing.assert_allclose(weight, [1, 1, 0.5, 0])


def test_a_watched_feature_fades_the_correction_from_its_top_percent_on():
    a = np.linspace(0, 1, 1001)
    fit = quadratic_model.watching(quadratic_model.fit({"a": a}, a, ["a"], []), "w", a, 0.1)
    new = {"a": np.full(3, 0.5), "w": np.array([0.98, 1.065, 1.15])}
    np.testing.assert_allclose(quadratic_model.apply(fit, new), [[0.5] * 3, [1, 0.5, 0]], atol=1e-6)


def test_ridge_shrinks_as_its_formula_says_and_its_robust_form_resists_wild_cases():
    ones, target = np.ones((100, 1)), np.tile([0.9, 1.1], 50)
    assert ridge(ones, target, np.array([100.0]), 4.0) == pytest.approx(400 / 500)
    target[:2] = 100
    assert abs(robust_ridge(ones, target, np.zeros(1))[0] - 1) < 0.2 * (target.mean() - 1)


def test_a_regression_is_recovered_and_continues_on_its_mean_slope():
    random = np.random.default_rng(0)
    rate, sex = random.uniform(0.02, 0.08, 500), random.integers(0, 2, 500)
    year = random.choice([1985.0, 2005.0], 500)

    def truth(rate, sex, year):
        return np.exp(1 - 0.4 * np.log(rate) - 0.05 * sex - 0.1 * (year < 1995))

    model = regression.fit(rate, sex, year, truth(rate, sex, year))
    new = (
        np.array([0.05, 0.01, 0.15, 0.05]),
        np.array([0, 1, 0, 1]),
        np.array([1900, 1994, 1996, 2050]),
    )
    np.testing.assert_allclose(regression.predict(model, *new), truth(*new), rtol=1e-6)


def test_an_interval_adds_its_two_errors_in_squares_and_holds_the_estimate():
    half = reach(Spread(0.0, 0.01, 0.5), np.array(1000.0), 0.9)
    expected = np.hypot(0.01 * stats.t.ppf(0.95, 6), stats.norm.ppf(0.95) * np.sqrt(0.0005))
    assert half == pytest.approx(expected)
    assert bounds(10.0, 0.01, 0.03, 0.02) == pytest.approx(10 * np.exp([-0.02, 0.03]))
    assert bounds(10.0, 0.05, 0.03, 0.03) == pytest.approx(10 * np.exp([0, 0.08]))


def test_the_own_error_is_told_apart_from_poisson_noise():
    random = np.random.default_rng(0)
    deaths = 10 ** random.uniform(2, 6, 5000)
    error = 0.003 + random.standard_t(6, 5000) * np.sqrt(0.01**2 + 0.3 / deaths)
    assert own_error(error, deaths) == pytest.approx((0.003, 0.01), abs=0.0008)


def test_the_guess_of_a_slope_interpolates_a_smooth_function():
    def smooth(rate, ex):
        return 0.3 * rate**0.1 / np.sqrt(ex)

    rate, ex = np.array([0.012, 0.05, 0.15]), np.array([18.0, 9.0, 4.2])
    found = slope_guess.guess(slope_guess.interpolation(smooth), rate, ex)
    np.testing.assert_allclose(found, smooth(rate, ex), rtol=1e-9)


def test_curves_count_as_crossing_only_if_each_is_above_the_other_somewhere():
    men = kannisto(np.arange(80.5, 111))
    women = np.stack([0.8 * men, 1.2 * men])
    assert not uncross(women, np.stack([men, men]))[2].any()

"""The closed forms, against a simulated population and the paper's limits."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import pandas_oldage as oa
from pandas_oldage.exaggeration import ageing_rate, ex_bias, population_ratio, rate_ratio
from tests.behavioral.simulate import hazard, stable

PATTERN = {"b": 0.1, "share": 0.05, "shift": 10, "growth_rate": 0.02}
FORMULAS = [rate_ratio, population_ratio, ageing_rate]


@pytest.mark.parametrize(
    ("share", "shift", "growth"), [(0.05, 10, 0.02), (0.3, 4.5, -0.01), (0.1, -5, 0)]
)
def test_agree_with_a_simulated_population(share, shift, growth):
    mu, edges = hazard("gompertz", 0.07, 0.1), np.r_[0, np.arange(800, 1051) / 10]
    true = stable(mu, growth=growth, ages=edges)[1:-1]
    seen = stable(mu, 60, share, shift, growth=growth, ages=edges)[1:-1]
    pattern = {"b": 0.1, "share": share, "shift": shift, "growth_rate": growth}
    mx = seen.deaths / seen.exposure
    assert_allclose(rate_ratio(true.truth, **pattern), mx / true.truth, rtol=1e-3)
    assert_allclose(
        population_ratio(true.truth, **pattern), seen.exposure / true.exposure, rtol=1e-3
    )
    slopes = np.gradient(np.log(mx), 0.1, edge_order=2)
    assert_allclose(ageing_rate(true.truth, **pattern), slopes, atol=1e-4)


def test_limits_of_the_paper():
    young = rate_ratio(1e-6, b=0.1, share=0.05, shift=0.1, growth_rate=0)
    assert 1 - young == pytest.approx(0.05 * 0.1 * 0.1, rel=0.01)
    assert rate_ratio(1e3, **PATTERN) == pytest.approx(np.exp(-1))
    assert ageing_rate(1e3, **PATTERN) == pytest.approx(0.1)


@given(st.floats(0, 500), st.floats(0.01, 0.2), st.floats(0, 1), st.floats(0, 30))
def test_exaggeration_lowers_rates_and_their_slope(mx, b, share, shift):
    pattern = {"b": b, "share": share, "shift": shift, "growth_rate": 0.01}
    assert np.exp(-b * shift) - 1e-12 <= rate_ratio(mx, **pattern) <= 1
    assert ageing_rate(mx, **pattern) <= b
    assert population_ratio(mx, **pattern) >= 1 - 1e-12
    assert population_ratio(mx, **{**pattern, "share": 0}) == 1


@pytest.mark.parametrize("formula", FORMULAS)
def test_labels_are_kept(formula):
    mx = pd.Series([0.1, 0.3], index=pd.Index([85, 95], name="age"))
    assert formula(mx, **PATTERN).index.equals(mx.index)
    share = xr.DataArray([0.05, 0.2], dims="case")
    grid = formula(mx.to_xarray(), **{**PATTERN, "share": share})
    assert_allclose(grid.isel(case=0), formula([0.1, 0.3], **PATTERN))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"share": 5}, "0.05"),
        ({"growth_rate": 2}, "0.02"),
        ({"growth_rate": None}, "must be a number"),
        ({"b": 0}, "above 0"),
        ({"shift": "ten"}, "must be a number"),
        ({"shift": [1, 2, 3]}, "shapes"),
    ],
)
def test_bad_arguments(change, message):
    with pytest.raises(oa.OldAgeError, match=message):
        rate_ratio([0.1, 0.2], **{**PATTERN, **change})


@pytest.mark.parametrize(("share", "shift"), [(0.2, 8), (0.05, 15), (0.3, -5)])
def test_the_bias_of_life_expectancy_is_that_of_a_life_table_of_the_reported_rates(share, shift):
    step = 0.01
    age = np.arange(40, 150, step) + step / 2

    def rate(x):
        return 0.04 * np.exp(0.1 * (x - 75))

    def expectancy(mx):
        alive = np.exp(-(np.cumsum(mx) - mx / 2) * step)
        return ((np.cumsum(alive[::-1])[::-1] - alive / 2) * step)[:6000] / alive[:6000]

    honest = np.exp(-rate(age) / 0.1) * (1 - share * (age >= 75))
    moved = np.exp(-rate(age - shift) / 0.1) * share * (age - shift >= 75)
    reported = (honest * rate(age) + moved * rate(age - shift)) / (honest + moved + 1e-300)
    found = ex_bias(rate(age[:6000]), b=0.1, share=share, shift=shift, onset_mx=0.04)
    assert_allclose(found, expectancy(reported) - expectancy(rate(age)), atol=2e-4)


@given(st.floats(0, 1), st.floats(0.05, 0.2), st.floats(0, 1), st.floats(0, 30))
def test_below_the_onset_the_bias_is_at_most_the_mean_exaggeration(part, b, share, shift):
    pattern = {"b": b, "share": share, "shift": shift}
    assert -1e-9 <= ex_bias(0.03 * part, **pattern, onset_mx=0.03) <= share * shift + 1e-9
    assert ex_bias(1e-9, **pattern, onset_mx=1e-9) == pytest.approx(share * shift, abs=1e-3)


def test_the_bias_keeps_labels():
    mx = pd.Series([0.01, 0.3], index=[60, 95])
    assert ex_bias(mx, b=0.1, share=0.2, shift=8, onset_mx=0.04).index.equals(mx.index)

import numpy as np
import pandas as pd
import pytest

import pandas_oldage as oa
from tests.support import rmse, scored, stable_population

# Open age, hazard there, slope; then M, mean age, Horiuchi-Coale and Mitra at 2% growth.
CHECKS = [
    (65, 0.025, 0.09, 0.06440, 73.389, 14.214, 14.182),
    (75, 0.05, 0.10, 0.10259, 80.953, 9.309, 9.247),
    (85, 0.12, 0.10, 0.18561, 88.812, 5.281, 5.264),
]


def gompertz_population(age, level, slope, growth=0.02):
    return stable_population(lambda x: level * np.exp(slope * (x - age)), growth, start=age)


def open_group(age, rate, **keys):
    return pd.DataFrame({**keys, "age": [age], "mx": [rate]})


@pytest.mark.parametrize(("age", "level", "slope", "rate", "mean_age", "hc", "mitra"), CHECKS)
def test_check_values(age, level, slope, rate, mean_age, hc, mitra):
    counts = gompertz_population(age, level, slope)[0].oldage
    options = {"open_age": age, "growth_rate": 0.02}
    assert 1 / counts.classical(open_age=age).ex[0] == pytest.approx(rate, abs=1e-5)
    assert counts.horiuchi_coale(beta="original", **options).ex[0] == pytest.approx(hc, abs=1e-3)
    assert counts.mitra(mean_age=mean_age, **options).ex[0] == pytest.approx(mitra, abs=1e-3)
    observed = counts.mitra(mean_age="observed", **options)
    assert observed.mean_age[0] == pytest.approx(mean_age, abs=0.02)
    assert observed.ex[0] == pytest.approx(mitra, abs=5e-3)


@pytest.mark.filterwarnings("ignore:Caution")
def test_every_published_coefficient(shared):
    for row in pd.read_csv(shared / "reference/ediev_2016_table_a1.csv").itertuples():
        group = open_group(row.open_age, 0.1, sex=row.sex).oldage
        for name, beta in (("hmd", row.beta_hmd), ("original", row.beta)):
            ex = group.horiuchi_coale(growth_rate=0.01, beta=name).ex[0]
            assert ex == pytest.approx(10 * np.exp(-beta * 0.01 * 10**row.alpha))
        mean_age = group.mitra(growth_rate=0.01).mean_age[0]
        assert mean_age == pytest.approx(row.C + 10 * row.k1 + 0.1 * row.k2)


def test_coefficients_are_interpolated_and_totals_serve_without_a_sex():
    mean_age = open_group(80, 0.125).oldage.mitra(growth_rate=0).mean_age[0]
    assert mean_age == pytest.approx((77.583 + 86.405) / 2 + 8 * (0.387 + 0.477) / 2)


@pytest.mark.parametrize("age", [35, 100])
def test_open_ages_outside_the_coefficients_are_refused(age):
    with pytest.raises(oa.OldAgeError, match="40 to 95"):
        open_group(age, 0.1).oldage.horiuchi_coale(growth_rate=0.01)


def test_combined_falls_back_where_mitra_exceeds_the_classical():
    group = open_group(75, 0.1).oldage
    assert group.combined(growth_rate=0.02).ex[0] == group.mitra(growth_rate=0.02).ex[0]
    assert group.combined(growth_rate=-0.02)[["ex", "used"]].values.tolist() == [[10, "classical"]]
    other = group.combined(growth_rate=-0.02, fallback="horiuchi_coale")
    assert other.ex[0] == pytest.approx(10 * np.exp(0.108 * 0.02 * 10**1.4))


def test_diagnostics():
    counts, truth = gompertz_population(75, 0.05, 0.1)
    low, middle, high = (
        counts.oldage.mitra(open_age=75, growth_rate=r, mean_age=80.953).iloc[0]
        for r in (0.0199, 0.02, 0.0201)
    )
    assert middle.sensitivity == pytest.approx(np.log(high.ex / low.ex) / 0.0002)
    assert middle.higher_order == pytest.approx(truth[75] / middle.ex - 1, rel=0.1)
    assert not middle.outlier
    assert counts.oldage.mitra(open_age=75, growth_rate=-0.01).outlier[0]


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("classical", [3.189, 1.232, 0.340]),
        ("horiuchi_coale", [0.601, 0.230, 0.094]),
        ("mitra", [0.539, 0.242, 0.104]),
        ("gompertz", [2.805, 1.612, 0.400]),
    ],
)
def test_backtest_on_the_panel(panel, method, expected):
    cases = scored(panel.oldage.backtest(methods=method, errors="ignore"), panel)
    assert len(cases) == 3 * 3408
    np.testing.assert_allclose(cases.groupby("open_age").error.agg(rmse), expected, rtol=0.02)


def test_the_backtests_truth_is_the_true_life_expectancy():
    counts, truth = gompertz_population(65, 0.025, 0.09)
    result = counts.oldage.backtest(open_ages=[70, 80], methods=["classical"])
    np.testing.assert_allclose(result.truth, truth[[70, 80]], atol=0.01)
    np.testing.assert_allclose(result.error, result.ex - result.truth)


def test_the_default_backtest_marks_methods_that_the_table_does_not_allow():
    result = oa.datasets.preston_population().oldage.backtest(open_ages=75, errors="ignore")
    status = result.set_index("method").status
    assert status["classical"] == "ok"
    assert "cannot be used" in status["mitra"]

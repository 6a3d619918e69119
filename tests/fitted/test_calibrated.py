import numpy as np
import pandas as pd
import pytest

import pandas_oldage as oa
from tests.benchmarks import stress
from tests.benchmarks.accuracy_censuses import clean_cases, truth_of
from tests.benchmarks.accuracy_estimators import errors, world_errors
from tests.benchmarks.left_out import DATA, Panel
from tests.support import ROOT, rmse, scored

TARGETS = {
    "One date": 0.225,  # A fit on the HMD alone gives 0.219, but does worse in other countries.
    "One date and a growth rate": 0.14,
    "Two dates ten years apart": 0.10,
    "Annual, five-year groups": 0.09,
    "Annual, single ages": 0.035,
}


@pytest.fixture(scope="module")
def left_out(panel, shared):
    return Panel(panel, pd.read_csv(shared / "data" / "world_panel.csv.gz"))


@pytest.mark.parametrize("data", TARGETS)
def test_accuracy_at_75_with_the_country_left_out(left_out, data):
    found = errors(left_out, "calibrated", 75, DATA[data])
    assert found.size == 3408
    assert rmse(found) <= TARGETS[data]


def test_with_a_growth_rate_it_beats_its_base_on_the_world_panel(left_out):
    found = pd.concat(world_errors(left_out, 75, DATA["One date and a growth rate"]))
    assert rmse(found.calibrated) < rmse(found.base)
    assert found.in_range.mean() > 0.85


def test_two_censuses_are_a_third_more_accurate_than_their_growth_rate(left_out, shared):
    """On these cases the first release, which used only that, erred by 0.178 years at 75."""
    counts, cases = clean_cases(shared / "data" / "trial")
    truth = truth_of(cases, [left_out.table, left_out.world_table], 75)
    found = pd.concat(
        counts[counts.case.isin(own)].oldage.calibrated(
            open_age=75, coefficients=left_out.without(fold, "calibrated", 75)
        )
        for fold, own in cases.groupby(left_out.fold_of(cases.country)).case
    )
    assert rmse(found.set_index("case").ex - truth) < 0.178 * 2 / 3

    shipped = counts.oldage.life_expectancy(open_age=75, interval=0.95).set_index("case")
    assert truth.between(shipped.ex_lower, shipped.ex_upper).mean() >= 0.93


def test_the_shipped_table_is_the_fit_on_the_panels(left_out):
    shipped = pd.read_csv(ROOT / "pandas_oldage/coefficients/calibrated.csv")
    both = left_out.without(None, "calibrated", 75).merge(shipped, on=["model", "term"])
    np.testing.assert_allclose(both["75_x"], both["75_y"], rtol=1e-3, atol=1e-6)


@pytest.mark.parametrize("age", [55, 58, 65, 72, 83, 85, 90])
def test_it_beats_its_base_at_and_between_the_fitted_ages(panel, age):
    old = panel.query("age >= 35")
    truth = old.oldage.backtest(open_ages=age, methods="classical")[
        ["country", "year", "sex", "truth"]
    ]
    one_date = old.assign(date=old.year).oldage.calibrated(
        open_age=age, by=["country", "date"], errors="ignore"
    )
    for found in (one_date, old.oldage.calibrated(open_age=age, errors="ignore")):
        found = scored(found.merge(truth), panel).dropna(subset=["truth", "ex"])
        assert len(found) > 3350
        assert rmse(found.ex - found.truth) < 1.03 * rmse(found.ex_base - found.truth)


@pytest.mark.parametrize("data", stress.DATA)
@pytest.mark.parametrize("kind", stress.GROWING)
def test_fast_growth_costs_little_against_its_base(kind, data):
    """Waves hide the growth at some dates, where the correction then stays."""
    table = stress.growing(**stress.GROWING[kind])
    scores = stress.scores(table, table, data)
    assert scores["calibrated"] < scores["base"] + (0.13 if "waves" in kind else 0.01)


def test_each_situation_has_its_base(country):
    last, five = country.query("year == 2020"), country.oldage.collapse(open_age=75, width=5)
    rates = five.query("year == 2020").eval("mx = deaths / exposure")[["sex", "age", "mx"]]
    growth = {"growth_rate": 0.03}
    for table, options, situation, base in [
        (rates, {}, "rates", "regression"),
        (rates, growth, "rates_growth", "iterative"),
        (last, {}, "one_date", "backward_projection"),
        (five.query("year == 2020"), {}, "one_date_grouped", "backward_projection"),
        (last, growth, "growth", "iterative"),
        (country.query("year in (2010, 2020)"), {}, "years_5", "cohort_component"),
        (country.query("year % 10 == 0"), {}, "years_20", "cohort_component"),
        (five, {}, "annual_grouped", "cohort_component"),
        (country, {}, "annual", "cohort_component"),
    ]:
        found = table.oldage.calibrated(open_age=75, **options).iloc[-1]
        assert (found.situation, found.base) == (situation, base)
        plain = table.oldage.life_expectancy(base, open_age=75, **options).iloc[-1]
        assert found.ex_base == pytest.approx(plain.ex)


def test_far_from_the_fit_it_is_the_base_method_and_says_so(country):
    found = country.query("year == 2020").oldage.calibrated(open_age=75, growth_rate=0.15)
    assert not found.in_range.any()
    assert found.ex.tolist() == found.ex_base.tolist()
    assert (found.correction_weight == 0).all()


def test_a_table_with_few_ages_gets_part_of_the_correction(country):
    found = country.query("year == 2020 and age >= 65").oldage.calibrated(open_age=75)
    assert found.correction_weight.between(0.01, 0.5).all()


@pytest.mark.parametrize("age", [54, 91])
def test_other_open_ages_are_refused(country, age):
    with pytest.raises(oa.OldAgeError, match="from 55 to 90"):
        country.oldage.calibrated(open_age=age)


def test_a_refit_learns_its_reference():
    reference, other = (oa.datasets.simulated_country(seed=s, misreported=False) for s in (1, 2))
    own = oa.refit.calibrated(reference, open_ages=[70, 80])
    found = other.assign(date=other.year).oldage.calibrated(
        open_age=70, by="date", coefficients=own
    )
    truth = oa.datasets.simulated_truth().query("age == 70").ex.to_numpy()
    assert rmse(found.ex - truth) < 0.7 * rmse(found.ex_base - truth)

"""Fits to cohorts whose law is known, and to awkward tables."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as s
from numpy.testing import assert_allclose
from scipy import optimize, stats

import pandas_oldage as oa
from tests.frailty.cohorts import NESTED, TRUTH, cohorts, curves

pytestmark = pytest.mark.filterwarnings("error::pandas_oldage.OldAgeWarning")


def fit_one(data, law="kannisto", **options):
    return data.oldage.fit_law(law, **options).squeeze()


def assert_recovers(fit, truth, rtol):
    assert fit.status == "ok"
    assert_allclose(fit[list(truth)].astype(float), list(truth.values()), rtol=rtol)


def in_fives(data):
    sums = {"deaths": "sum", "exposure": "sum", "at_risk": "first"}
    return data.assign(age=data.age // 5 * 5).groupby(["cohort", "age"]).agg(sums).reset_index()


@pytest.mark.parametrize("grouped", [False, True])
@pytest.mark.parametrize("law", TRUTH)
def test_expected_counts_give_the_true_parameters(law, grouped):
    data = in_fives(cohorts(law)) if grouped else cohorts(law)
    binomial, poisson = fit_one(data, law), fit_one(data, law, likelihood="poisson")
    assert (binomial.likelihood, binomial.limit) == ("binomial", "none")
    assert binomial.defective == (law == "aalen_hougaard_limit")
    assert_recovers(binomial, TRUTH[law], 1e-4)
    # The hazard at mid-year is only close to a year's death rate.
    assert_recovers(poisson, TRUTH[law], 0.02)


@pytest.mark.parametrize("likelihood", ["binomial", "poisson"])
@pytest.mark.parametrize("law", TRUTH)
def test_intervals_cover_95_percent(law, likelihood):
    fit = cohorts(law, count=500, seed=3).oldage.fit_law(law, likelihood=likelihood)
    assert (fit.status == "ok").all()
    for name, truth in TRUTH[law].items():
        covered = ((fit[name] - truth).abs() < 1.96 * fit[f"{name}_se"]).mean()
        assert covered == pytest.approx(0.95, abs=0.03)  # Three standard errors of 500 draws.
        assert fit[name].median() == pytest.approx(truth, rel=0.02)


@pytest.mark.parametrize("law", TRUTH)
def test_a_makeham_term_is_recovered(law):
    truth = TRUTH[law] | {"a": 0.001, "makeham": 0.002}
    fit = fit_one(cohorts(law, start=50, size=1e6, **truth), law, start_age=50, makeham=True)
    assert_recovers(fit, truth, 1e-3)
    assert not fit.defective
    assert fit.aic == pytest.approx(2 * len(truth) - 2 * fit.loglik)


def test_the_interval_of_a_makeham_term_covers_95_percent():
    data = cohorts("gompertz", count=500, seed=4, start=50, a=0.002, makeham=0.002)
    fit = data.oldage.fit_law("gompertz", start_age=50, makeham=True)
    covered = (fit.makeham - 0.002).abs() < 1.96 * fit.makeham_se
    assert covered.mean() == pytest.approx(0.95, abs=0.03)


@pytest.mark.parametrize("law", TRUTH)
def test_likelihoods_are_the_documented_ones(law):
    data = cohorts(law, seed=5).query("age < 100").assign(open=False)
    x, deaths = data.age.to_numpy() - 80, data.deaths

    fit = fit_one(data, law)
    found = fit[list(TRUTH[law])]
    q = 1 - np.exp(curves(law, x, **found)[1] - curves(law, x + 1, **found)[1])
    loglik = (deaths * np.log(q) + (data.at_risk - deaths) * np.log(1 - q)).sum()
    assert fit.loglik == pytest.approx(loglik, abs=1e-6)
    assert fit.aic == pytest.approx(2 * len(found) - 2 * loglik, abs=1e-5)

    fit = fit_one(data, law, likelihood="poisson")
    mu = curves(law, x + 0.5, **fit[list(TRUTH[law])])[0]
    loglik = stats.poisson.logpmf(deaths, mu * data.exposure).sum()
    assert fit.loglik == pytest.approx(loglik, abs=1e-6)


@pytest.mark.parametrize("likelihood", ["binomial", "poisson"])
def test_the_open_group_is_treated_as_open(likelihood):
    fit = fit_one(cohorts("kannisto", top=88), likelihood=likelihood)
    assert_recovers(fit, TRUTH["kannisto"], 0.003)
    assert fit.end_age == {"binomial": 87, "poisson": 88}[likelihood]


def test_a_large_open_group_in_period_data_gives_a_warning():
    period = cohorts("kannisto", top=88).drop(columns="at_risk").assign(year=2000)
    with pytest.warns(oa.OldAgeWarning, match="taken to be stationary"):
        period.oldage.fit_law()
    assert fit_one(period.oldage.tidy().query("not open")).end_age == 87


def test_limits_are_reported_as_such():
    speeding_up = cohorts("gompertz", makeham=0.03)
    fit = fit_one(speeding_up, "gamma_gompertz")
    assert (fit.limit, fit.delta, fit.status) == ("delta -> 0", 0, "ok")
    assert np.isnan(fit.delta_se)
    assert fit.loglik == fit_one(speeding_up, "gompertz").loglik

    fit = fit_one(cohorts("aalen_hougaard_limit"), "aalen_hougaard")
    assert (fit.limit, fit.alpha, fit.defective) == ("alpha -> infinity", np.inf, True)
    assert np.isnan(fit.alpha_se)
    assert_recovers(fit, TRUTH["aalen_hougaard_limit"], 1e-4)

    fit = fit_one(cohorts("gompertz"), "aalen_hougaard")
    assert (fit.limit, fit.defective) == ("delta -> 0", False)
    assert np.isnan(fit.alpha)
    assert oa.laws.from_fit(fit).hazard(90) == pytest.approx(0.05 * np.e)

    fit = fit_one(cohorts("kannisto"), "gompertz", makeham=True)
    assert (fit.limit, fit.makeham) == ("makeham -> 0", 0)


@pytest.mark.parametrize("factor", [0.6, 1.05])
def test_an_odd_first_age_leads_to_a_limit_where_only_the_rates_hold(factor):
    ages = np.arange(80, 100)
    deaths = 1e5 * 0.05 * np.exp(0.1 * (ages - 80)) * np.where(ages == 80, factor, 1)
    data = pd.DataFrame({"age": ages, "open": False, "deaths": deaths, "exposure": 1e5})
    fit = fit_one(data, "aalen_hougaard")
    assert fit.limit in ("a -> infinity", "b -> infinity")
    assert np.isnan(fit.b_se)
    assert_allclose(data.oldage.fitted_rates("aalen_hougaard").mx[:20], deaths / 1e5, rtol=1e-3)
    younger = data.oldage.fitted_rates("aalen_hougaard", ages=range(75, 100), errors="ignore")
    assert younger.mx.isna().all()


def test_a_step_after_ages_without_deaths_is_a_limit():
    deaths = np.array([0] * 8 + [2] * 7)
    data = pd.DataFrame({"age": range(80, 95), "open": False, "deaths": deaths, "exposure": 6})
    for law in ("gamma_gompertz", "aalen_hougaard"):
        fit = fit_one(data, law)
        assert fit.limit == "b -> infinity"
        assert fit.loglik == pytest.approx(stats.poisson.logpmf(deaths, deaths).sum(), abs=0.01)


def test_a_steep_hazard_is_recovered_with_its_standard_errors():
    truth = {"a": 1e-9, "b": 1.2, "delta": 3.0}
    fit = cohorts("gamma_gompertz", count=200, seed=10, **truth).oldage.fit_law("gamma_gompertz")
    assert (fit.limit == "none").all()
    for name in ("b", "delta"):
        assert fit[name].mean() == pytest.approx(truth[name], rel=0.005)
        assert fit[f"{name}_se"].mean() == pytest.approx(fit[name].std(), rel=0.15)


@settings(max_examples=10)
@given(s.sampled_from(list(TRUTH)), s.integers(30, 5000), s.integers(0, 999), s.booleans())
def test_a_wider_law_never_fits_worse(truth, size, seed, binomial):
    data = cohorts(truth, count=3, size=size, seed=seed)
    options = {"likelihood": "binomial" if binomial else "poisson", "errors": "ignore"}
    loglik = {law: data.oldage.fit_law(law, **options).loglik for law in TRUTH}
    for wide, narrow in NESTED:
        assert not (loglik[wide] < loglik[narrow]).any()
    with_term = data.oldage.fit_law(truth, makeham=True, **options).loglik
    assert not (with_term < loglik[truth]).any()
    assert loglik["kannisto"].notna().all()


def test_populations_do_not_affect_each_other():
    data = cohorts("kannisto", count=4, size=3000, seed=6)
    data.loc[data.cohort == 1, "deaths"] = 0
    with pytest.warns(oa.OldAgeWarning, match="1 of 4"):
        together = data.oldage.fit_law("gamma_gompertz")
    assert together.status[1].startswith("too few ages with deaths")
    assert together.loc[1, ["a", "b", "loglik"]].isna().all()
    alone = fit_one(data.query("cohort == 2"), "gamma_gompertz")
    assert_recovers(together.loc[2], alone[["a", "b", "delta", "loglik"]].to_dict(), 1e-5)
    with pytest.raises(oa.OldAgeError, match="cohort=1"):
        data.oldage.fit_law(errors="raise")


@pytest.mark.parametrize("likelihood", ["binomial", "poisson"])
def test_a_flat_likelihood_gives_the_same_numbers_in_any_batch(likelihood):
    data = cohorts("kannisto", count=11, size=20_000, seed=11)
    options = {"law": "aalen_hougaard", "likelihood": likelihood}
    together = data.oldage.to_cube().oldage.fit_law(**options)
    alone = [fit_one(one, **options).b for _, one in data.groupby("cohort")]
    assert_allclose(alone, together.b, rtol=1e-4)  # NumPy 1.26 rounds unlike from call to call.


def test_ages_without_deaths_are_data():
    deaths, x = np.array([0, 0, 0, 5, 15]), np.arange(5) + 0.5
    data = pd.DataFrame({"age": range(80, 85), "open": False, "deaths": deaths, "exposure": 500})
    mean_age = np.average(x, weights=deaths)
    slope = optimize.brentq(lambda b: np.average(x, weights=np.exp(b * x)) - mean_age, 0, 5)
    assert fit_one(data, "gompertz").b == pytest.approx(slope)


def test_a_cohort_still_alive_is_fitted_as_far_as_it_goes_but_a_hole_fails():
    data = cohorts("kannisto")
    fit = fit_one(data.assign(deaths=data.deaths.where(data.age < 93)))
    assert_recovers(fit, TRUTH["kannisto"], 1e-6)
    assert fit.end_age == 92
    holed = data.assign(deaths=data.deaths.where(data.age != 93))
    assert "missing" in fit_one(holed, errors="ignore").status


def test_rates_alone_give_estimates_but_no_evidence():
    data = cohorts("gamma_gompertz").eval("mx = deaths / exposure")[["age", "mx"]]
    fit = fit_one(data, "gamma_gompertz")
    assert_recovers(fit, TRUTH["gamma_gompertz"], 0.01)
    assert fit[["a_se", "b_se", "delta_se", "loglik", "aic"]].isna().all()


def test_numbers_at_risk_come_from_exposure_or_stand_alone():
    data = cohorts("kannisto")
    assert_recovers(fit_one(data.drop(columns="exposure")), TRUTH["kannisto"], 1e-6)
    derived = fit_one(data.drop(columns="at_risk"), likelihood="binomial")
    stated = fit_one(data.eval("at_risk = exposure + deaths / 2"))
    assert derived.loglik == pytest.approx(stated.loglik)


@pytest.mark.parametrize("likelihood", ["binomial", "poisson"])
def test_deaths_at_an_age_without_exposure_are_left_out(likelihood):
    data = cohorts("kannisto").drop(columns="at_risk")
    data.loc[data.age >= 108, "exposure"] = 0
    fit = fit_one(data, likelihood=likelihood)
    assert fit.end_age == 107
    cut = fit_one(data.query("age < 108").assign(open=False), likelihood=likelihood)
    assert fit.loglik == pytest.approx(cut.loglik, abs=1e-6)


def test_more_deaths_than_people_at_risk():
    data = cohorts("kannisto")

    def with_excess(excess):
        return data.assign(deaths=data.deaths.where(data.age != 109, data.at_risk + excess))

    with pytest.warns(oa.OldAgeWarning, match="exceeds 'at_risk'"):
        assert fit_one(with_excess(1)).status == "ok"
    assert "more deaths than people" in fit_one(with_excess(50), errors="ignore").status


@pytest.mark.parametrize(
    ("rates", "status"),
    [([1.3, 1.7, 1.2, 0.8], "per 100 or per 1,000"), ([0.2, 0.15, 0.1, 0.05], "does not rise")],
)
def test_rates_that_no_law_fits_are_flagged(rates, status):
    data = pd.DataFrame({"age": ["65-69", "70-74", "75-79", "80-84"], "mx": rates})
    fit = fit_one(data, start_age=65, errors="ignore")
    assert status in fit.status
    assert fit.law == "kannisto"
    assert np.isnan(fit.b)


def test_the_default_start_is_80_or_the_first_age():
    assert fit_one(cohorts("kannisto", start=60)).start_age == 80
    assert fit_one(cohorts("kannisto", start=85)).start_age == 85


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"law": "siler"}, "law='siler'"),
        ({"likelihood": "normal"}, "likelihood='normal'"),
        ({"makeham": 0.01}, "True or False"),
        ({"start_age": 80.5}, "whole number"),
        ({"start_age": 82}, "Use 80 or 85"),
        ({"start_age": 60}, "Use 80"),
        ({"law": "aalen_hougaard", "start_age": 100}, "4 parameters"),
        ({"likelihood": "binomial"}, "needs the column 'at_risk'"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises(oa.OldAgeError, match=message):
        in_fives(cohorts("kannisto")).drop(columns="at_risk").oldage.fit_law(**options)

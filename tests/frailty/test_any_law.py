"""Laws that give only a formula: ours, a user's, and one added by the recipe for contributors."""

import math
import shutil
import subprocess
import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as s
from numpy.testing import assert_allclose
from scipy import optimize, stats

import pandas_oldage as oa
from tests.frailty.cohorts import cohorts
from tests.support import ROOT

# Each law's rate in the year of age that begins at `age`, as its source writes it, from age 80.
PUBLISHED = {
    "weibull": (lambda age, a, b: a / 80**b * (age + 0.5) ** b, {"a": 0.06, "b": 9.5}),
    "log_quadratic": (
        lambda age, a, b, c: np.exp(np.log(a) + b * (age - 79.5) + c * (age - 79.5) ** 2),
        {"a": 0.04, "b": 0.13, "c": -0.0011},
    ),
    "denuit_goderniaux": (
        lambda age, c: -np.log(1 - np.exp(c * (130**2 - 260 * age + age**2))),
        {"c": -0.0012},
    ),
}
AGES = np.arange(80, 105)
EXPOSURE = 1e5 * np.exp(-0.012 * (AGES - 80) ** 2)


@dataclass(frozen=True)
class MyGompertz(oa.laws.Law):
    name = "my_gompertz"
    positive = ("a",)
    a: float = 0.1
    b: float = 0.05

    def formula(self, age):
        return self.a * np.exp(self.b * (age - self.start_age))


@dataclass(frozen=True)
class Beard(MyGompertz):
    name = "beard"
    positive = ("a", "k")
    k: float = 1.0

    def formula(self, age):
        return super().formula(age) / (1 + self.k * super().formula(age))


def counts(law, seed=None, size=1):
    rate, truth = PUBLISHED[law]
    deaths = np.tile(EXPOSURE * rate(AGES, **truth), size)
    if seed is not None:
        deaths = np.random.default_rng(seed).poisson(deaths)
    table = {"town": np.repeat(np.arange(size), AGES.size), "age": np.tile(AGES, size)}
    return pd.DataFrame(table).assign(deaths=deaths, exposure=np.tile(EXPOSURE, size), open=False)


@pytest.mark.parametrize("law", PUBLISHED)
def test_exact_counts_give_back_the_law_and_continue_it(law):
    rate, truth = PUBLISHED[law]
    fit = counts(law).oldage.fit_law(law).iloc[0]
    assert_allclose(fit[list(truth)].astype(float), list(truth.values()), rtol=1e-6)
    assert_allclose(oa.laws.from_fit(fit).hazard(AGES + 0.5), rate(AGES, **truth), rtol=1e-6)
    rates = counts(law).eval("mx = deaths / exposure")[["age", "open", "mx"]]
    for table in (counts(law), rates, counts(law).oldage.to_cube()):
        found = table.oldage.extrapolate(law=law, open_age=95, max_age=115).oldage.to_frame()
        assert_allclose(found.mx, rate(np.arange(80, 116), **truth), rtol=1e-5)


@pytest.mark.parametrize("law", PUBLISHED)
def test_the_maximum_is_scipys(law):
    rate, truth = PUBLISHED[law]
    table, start = counts(law, seed=1), np.array(list(truth.values()))
    best = optimize.minimize(
        lambda x: -stats.poisson.logpmf(table.deaths, EXPOSURE * rate(AGES, *(x * start))).sum(),
        np.ones(start.size),
        method="Nelder-Mead",
        options={"xatol": 1e-7, "fatol": 1e-8},
    )
    fit = table.oldage.fit_law(law).iloc[0]
    assert fit.loglik == pytest.approx(-best.fun, abs=1e-6)
    assert fit.aic == pytest.approx(2 * start.size + 2 * best.fun, abs=1e-5)


@pytest.mark.parametrize("law", PUBLISHED)
def test_standard_errors_cover_the_truth(law):
    fits = counts(law, seed=2, size=500).oldage.fit_law(law, errors="raise")
    for name, value in PUBLISHED[law][1].items():
        assert 0.92 < ((fits[name] - value).abs() < 1.96 * fits[f"{name}_se"]).mean() < 0.98


@pytest.mark.parametrize("makeham", [False, True])
@pytest.mark.parametrize("likelihood", ["poisson", "binomial"])
def test_a_users_gompertz_is_the_closed_form_one(likelihood, makeham):
    data = cohorts("gompertz", count=6, seed=3, top=100).oldage
    options = {"likelihood": likelihood, "makeham": makeham}
    own, ours = data.fit_law(MyGompertz, **options), data.fit_law("gompertz", **options)
    assert own.limit.tolist() == ours.limit.tolist()
    assert_allclose(own.loglik, ours.loglik, atol=1e-6, rtol=0)
    names = ["a", "b", "a_se", "b_se"]
    assert_allclose(own[names], ours[names], rtol=1e-4)
    rates = (data.fitted_rates(law, **options).mx for law in (MyGompertz, "gompertz"))
    assert_allclose(*rates, rtol=1e-4)


def test_beards_law_is_gamma_gompertz_in_other_parameters():
    data = cohorts("gamma_gompertz", count=5, seed=4).oldage
    check = data.goodness_of_fit(Beard, against="gamma_gompertz")
    assert_allclose(check.groupby("cohort").deviance_difference.sum(), 0, atol=1e-5)
    fit = data.fit_law(Beard).iloc[0]
    assert oa.laws.from_fit(fit, law=Beard).k == fit.k
    with pytest.raises(oa.OldAgeError, match="Give its class"):
        oa.laws.from_fit(fit)


def test_a_parameter_that_runs_to_zero_is_reported_as_a_limit():
    upward = counts("weibull").assign(deaths=EXPOSURE * 0.05 * np.exp(0.004 * (AGES - 80) ** 2))
    fit = upward.oldage.fit_law(Beard).iloc[0]
    assert (fit.status, fit.limit) == ("ok", "k -> 0")
    assert np.isnan(fit.k_se)
    assert fit.b == pytest.approx(upward.oldage.fit_law("gompertz").b[0], rel=1e-5)


@given(s.floats(0.01, 0.2), s.floats(1, 12), s.floats(0, 0.02))
def test_numerical_integrals_are_weibulls_closed_forms(a, b, makeham):
    law = oa.laws.Weibull(a, b, makeham=makeham, start_age=80)
    ages = np.array([[70, 80], [85.25, 120]])
    total = a * 80 / (b + 1) * ((ages / 80) ** (b + 1) - 1) + makeham * (ages - 80)
    assert_allclose(law.cumulative_hazard(ages), total, rtol=1e-9)
    assert law.ageing_rate(90) == pytest.approx(b / 90 * (1 - makeham / law.hazard(90)), 1e-6)


def test_lifetimes_follow_a_formula():
    ages = oa.laws.Weibull(0.05, 8, start_age=80).lifetimes(20_000, seed=1)
    assert stats.kstest(np.exp(-0.05 * 80 / 9 * ((ages / 80) ** 9 - 1)), "uniform").pvalue > 0.01


def test_denuit_goderniaux_closes_at_130():
    table = counts("denuit_goderniaux").oldage
    rates = table.extrapolate(law="denuit_goderniaux", open_age=100, max_age=130)[:-1]
    assert_allclose(-np.expm1(-rates.mx), np.exp(-0.0012 * (130 - rates.age) ** 2), rtol=1e-6)


def test_rates_that_turn_down_get_a_caution():
    table = counts("weibull")
    table["deaths"] = EXPOSURE * PUBLISHED["log_quadratic"][0](AGES, 0.05, 0.2, -0.004)
    with pytest.warns(oa.OldAgeWarning, match="rates fall"):
        rates = table.oldage.extrapolate(law="log_quadratic", open_age=95)
    assert rates.caution.str.contains("rates fall").all()
    assert table.oldage.fit_law("log_quadratic").defective[0]


def test_too_few_deaths_give_implausible_fitted_rates():
    with pytest.warns(oa.OldAgeWarning, match="implausible"):
        rates = counts("weibull").eval("deaths = deaths / 4").oldage.fitted_rates("weibull")
    assert rates.caution.str.contains("implausible").all()


@pytest.mark.parametrize("law", [*PUBLISHED, Beard])
def test_a_population_without_a_fit_leaves_the_others_alone(law):
    table = counts("log_quadratic", seed=5, size=4)
    table.loc[table.town == 1, "deaths"] = 0
    table.loc[table.town == 2, "exposure"] = np.nan
    for run in (lambda t: t.fit_law, lambda t: t.extrapolate):
        options = {"law": law, "errors": "ignore"}
        closed = table.assign(open=table.age == AGES[-1])
        found = run(closed.oldage)(**options)
        assert found.groupby("town").status.first().eq("ok").tolist() == [True, False, False, True]
        alone = run(closed.query("town == 3").oldage)(**options)
        pd.testing.assert_frame_equal(found.query("town == 3").reset_index(drop=True), alone)


def law_with(annotations=None, **members):
    members = {"name": "mine", "a": 0.05, "formula": lambda self, age: self.a + 0 * age} | members
    members["__annotations__"] = {"a": float} if annotations is None else annotations
    return dataclass(frozen=True)(type("Mine", (oa.laws.Law,), members))


@pytest.mark.parametrize(
    ("law", "message"),
    [
        (law_with({}), "parameters such as"),
        (law_with(name="gompertz"), "a name of its own"),
        (law_with({"b": float, "a": float}), "'b' needs a default"),
        (law_with({"a": float, "aic": float}, aic=1.0), "cannot be called 'aic'"),
        (law_with(positive=("z",)), "names 'z'"),
        (law_with(formula=lambda self, age: math.exp(age)), "must take arrays"),
        (law_with(formula=oa.laws.Law.formula), "needs a method formula"),
        (law_with(a=-1.0), "no positive hazard"),
        (oa.laws.Weibull(start_age=80), "takes the class Weibull"),
        ("weibul", "'weibull'"),
    ],
)
def test_a_faulty_law_is_explained(law, message):
    with pytest.raises(oa.OldAgeError, match=message):
        counts("weibull").oldage.fit_law(law)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"coherent": True}, "coherent= is for the laws"),
        ({"interval": 0.9}, "interval= is for the laws"),
        ({"window": 2}, "has 3 parameters"),
    ],
)
def test_extrapolate_says_what_a_law_cannot_do(options, message):
    with pytest.raises(oa.OldAgeError, match=message):
        counts("weibull").oldage.extrapolate(law="log_quadratic", open_age=95, **options)


RECIPE = '''
from dataclasses import dataclass

from .base import Law


@dataclass(frozen=True)
class Straight(Law):
    """The hazard `a + b (age - start_age)`."""

    name = "straight"
    a: float = 0.05
    b: float = 0.01

    def formula(self, age):
        return self.a + self.b * (age - self.start_age)
'''
USE = """
import pandas_oldage as oa
from pandas_oldage._cli import main

table = oa.read_table("rates.csv").oldage
assert oa.laws.from_fit(table.fit_law("straight")).__class__ is oa.laws.Straight
main(["extrapolate", "rates.csv", "--law", "straight", "--open-age", "95", "-o", "out.csv"])
"""


def test_a_new_law_takes_one_file_and_its_export(tmp_path):
    package = shutil.copytree(ROOT / "pandas_oldage", tmp_path / "pandas_oldage")
    (package / "_numerics/laws/straight.py").write_text(RECIPE)
    with (package / "laws.py").open("a") as file:
        file.write("from ._numerics.laws.straight import Straight\n")
    rates = pd.DataFrame({"age": AGES, "mx": 0.04 + 0.02 * (AGES - 79.5)})
    rates.to_csv(tmp_path / "rates.csv", index=False)
    subprocess.run([sys.executable, "-c", USE], cwd=tmp_path, check=True)
    found = pd.read_csv(tmp_path / "out.csv")
    assert_allclose(found.mx, 0.04 + 0.02 * (found.age - 79.5), rtol=1e-6)

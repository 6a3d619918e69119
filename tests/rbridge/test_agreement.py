"""Python and R on real data, and on data so thin that populations fail."""

import numpy as np
import pandas as pd
import pytest

import pandas_oldage as oa
from pandas_oldage._rbridge.counterparts import R_ESTIMATORS

pytestmark = [
    pytest.mark.usefixtures("r"),
    pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning"),
]

CURVES = [
    (method, {"anchor": anchor, "ex": "mitra"})
    for method in ("constrained_kannisto", "constrained_gompertz")
    for anchor in ("smooth", "observed")
]
FITTED = ["auto", "calibrated", "regression"]
PUBLISHED = [name for name in [*R_ESTIMATORS, "life_table", "extrapolate"] if name not in FITTED]
CASES = [*((name, {}) for name in PUBLISHED), *CURVES]
TWO_CENSUSES = ["ggb", "seg", "seg_delta", "ggb_seg"]
PROJECTIONS = ["iterative", "iterative_endogenous", "backward_projection", "cohort_component"]


@pytest.fixture(scope="module")
def tables(hmd):
    single = pd.concat(hmd, names=["country"]).reset_index(level=0).query("sex != 'total'")
    return {"single": single, "five-year": single.oldage.collapse(open_age=100, width=5)}


@pytest.fixture(scope="module")
def mixed(hmd, shared):
    """Swedish women, Japanese men and a part of the world panel, for 25 years."""
    world = pd.read_csv(shared / "data" / "world_panel.csv.gz")
    parts = [
        hmd["SWE"].query("sex == 'female'").assign(country="SWE"),
        hmd["JPN"].query("sex == 'male'").assign(country="JPN"),
        world[world.country == world.country.min()].query("sex == 'female'"),
    ]
    return pd.concat(parts).query("1990 <= year <= 2014")[list(world)]


@pytest.fixture(scope="module")
def two_censuses(mixed):
    table = mixed.oldage.collapse(open_age=95)
    censuses = table.query("year in (1991, 2001, 2011)").drop(columns="deaths")
    deaths = table.assign(deaths=0.8 * table.deaths).drop(columns="exposure")
    return oa.from_censuses(censuses, deaths=deaths)


@pytest.fixture(scope="module")
def village(country):
    """A few deaths a year above 85, missing counts, and irregular dates."""
    table = country.query("year in (1995, 1996, 1997, 2001, 2010, 2011, 2012, 2020)").copy()
    scale = 4000 / table.groupby(["year", "sex"]).exposure.transform("sum")
    table["exposure"] = (table.exposure * scale).round(1)
    deaths = np.random.default_rng(1).poisson(table.deaths * scale)
    table["deaths"] = np.where(table.exposure > 0, deaths, 0.0)
    table.loc[(table.year == 2011) & (table.sex == "male") & (table.age == 91), "deaths"] = np.nan
    return table


def agreed(table, method, **options):
    check = table.oldage.cross_check(method, errors="ignore", **options)
    assert check.agree.all(), check[~check.agree]
    assert ((check.status == "ok") == (check.r_status == "ok")).all()
    assert check.compared.any()
    return check


@pytest.mark.parametrize(("ages", "open_age"), [("single", 75), ("five-year", 85)])
@pytest.mark.parametrize(("method", "options"), CASES)
def test_sweden_canada_and_japan(tables, ages, open_age, method, options):
    check = agreed(tables[ages], method, open_age=open_age, **options)
    assert (check.status == "ok").mean() > 0.98
    assert check.difference.abs().max() < 1e-6
    if "ex_open" in check:
        assert (check.ex_open - check.r_ex_open).abs().max() < 1e-6


@pytest.mark.parametrize(
    ("method", "years", "width", "options"),
    [
        ("auto", 1, 1, {"open_age": 77}),
        ("auto", 1, 5, {"open_age": 85}),
        ("auto", 5, 1, {"open_age": 93}),
        ("auto", 5, 5, {"open_age": 45, "growth_rate": 0.01}),
        ("calibrated", 4, 5, {"open_age": 65, "growth_rate": 0.02}),
        ("regression", 1, 1, {"open_age": 70}),
        ("constrained_flexible", 10, 1, {"open_age": 65}),
        ("heaping", 10, 1, {}),
        ("heaping", 10, 1, {"of": "deaths", "start_age": 41, "end_age": 97}),
        ("heaping", 10, 1, {"of": "mx"}),
    ],
)
def test_what_users_run_by_default(mixed, method, years, width, options):
    table = mixed[mixed.year % years == 0].oldage.collapse(open_age=100, width=width)
    check = agreed(table, method, **options)
    assert (check.status == "ok").all()
    assert set(check.handed) <= {"deaths, exposure", "deaths, exposure, growth_rate"}


@pytest.mark.parametrize(
    ("method", "options"),
    [
        *((name, {}) for name in [*TWO_CENSUSES, "brass", "preston_coale"]),
        ("ggb", {"ages": "auto", "fit": "tukey", "birthdays": "four_counts"}),
        ("seg", {"ages": "auto", "ex": 5, "open_age": 85, "average": "median"}),
        ("ggb_seg", {"ggb_ages": (5, 65), "fit": "tls", "growth_form": "log", "ex": "linear"}),
        ("seg_delta", {"fit": "ols", "seg_form": "exact", "average": "trimean"}),
    ],
)
def test_completeness(two_censuses, method, options):
    check = agreed(two_censuses.assign(migrants=two_censuses.exposure / 1000), method, **options)
    if "census_ratio" in check:
        np.testing.assert_allclose(check.census_ratio, check.r_census_ratio, rtol=1e-9)


@pytest.mark.parametrize(
    ("method", "options"),
    [("cohort_component", {"open_age": 70}), ("auto", {"open_age": 75}), ("correct", {})],
)
def test_two_censuses_are_followed(two_censuses, method, options):
    assert (agreed(two_censuses, method, **options).status == "ok").all()


@pytest.mark.parametrize("method", ["auto", "constrained_kannisto"])
def test_thin_top_ages_are_closed_lower_and_that_is_named(village, method):
    check = agreed(village, method)
    assert check.open_age.min() < 95
    assert set(check.handed) == {"deaths, exposure, chosen_open_age"}


def test_correct_on_data_of_every_kind(mixed, country, village):
    sexes = country.query("year == 2020").oldage.misreport("heaping")
    table = pd.concat([sexes, sexes.oldage.pool("sex").assign(sex="total")])
    grouped = table.oldage.collapse(open_age=85, width=5)
    rates = grouped.assign(mx=grouped.deaths / grouped.exposure)[["sex", "age", "mx"]]
    for data in (mixed.query("year >= 2011"), village, table, rates):
        assert "Python's estimates" in agreed(data, "correct").handed[0]
    agreed(table, "correct", completeness=0.8, open_age=75)


def test_r_smooths_both_sexes_as_the_hmd_does(shared):
    folder = shared / "data" / "hmd" / "GBR"
    table = oa.read_hmd(folder / "Mx_1x1.txt", folder / "Exposures_1x1.txt").query("year % 10 == 0")
    check = agreed(table, "hmd_smooth").query("sex == 'total' and compared")
    both = check.merge(oa.read_hmd(folder / "bltper_1x1.txt"), on=["year", "age"])
    assert len(both) > 100
    np.testing.assert_allclose(both.r, both.mx, rtol=1e-4)


def test_tables_to_the_highest_ages(hmd):
    assert agreed(hmd["SWE"], "life_table").open_age.nunique() > 1
    agreed(hmd["SWE"], "hmd_smooth")


@pytest.mark.parametrize("width", [1, 5])
@pytest.mark.parametrize(
    ("method", "options"),
    [
        *CASES,
        ("auto", {}),
        *((name, {"law": "gompertz", "anchor": "observed"}) for name in PROJECTIONS),
    ],
)
def test_the_same_populations_fail(village, width, method, options):
    table = village if width == 1 else village.oldage.collapse(open_age=100, width=width)
    check = agreed(table, method, open_age=85 if method != "extrapolate" else 95, **options)
    assert check.python.isna().any()


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("horiuchi_coale", {"beta": "original", "open_age": 68}),
        ("mitra", {"mean_age": "observed"}),
        ("mitra", {"mean_age": {"female": 82, "male": 81}, "growth_rate": 0.01}),
        ("combined", {"growth_rate": -0.01}),
        ("combined", {"growth_rate": -0.01, "fallback": "iterative_endogenous"}),
        ("life_table", {"ex": "cohort_component", "ax": 0.3}),
        ("life_table", {"ex": 9, "ax": {0: 0.1, 70: 0.9}}),
        ("constrained_kannisto", {"ex": "iterative", "growth_rate": 0.02, "max_age": 90}),
        ("constrained_gompertz", {"ex": {"female": 10}, "max_age": 120}),
        ("extrapolate", {"law": "gompertz", "window": 12, "coherent": True, "max_age": 100}),
    ],
)
def test_options_reach_r(country, method, options):
    agreed(country.query("year >= 2018"), method, **{"open_age": 75, **options})


@pytest.mark.parametrize("method", PROJECTIONS)
def test_heaped_ages_and_ten_year_groups(country, method):
    table = country.query("year >= 2017")
    heaps = np.where(table.age % 5 == 0, 1.6, 0.85)
    agreed(table.assign(exposure=table.exposure * heaps), method, open_age=75)
    agreed(table.oldage.collapse(open_age=80, width=10), method)


@pytest.mark.parametrize("age", [60, 65])
def test_a_token_in_place_of_zero_deaths(country, age):
    table = country.query("year == 2020").oldage.collapse(open_age=80, width=5)
    agreed(table.assign(deaths=table.deaths.mask(table.age == age, 1e-6)), "backward_projection")


def test_tables_of_other_kinds(country):
    table = country.query("year >= 2018").oldage.collapse(open_age=85)
    rates = table.assign(mx=table.deaths / table.exposure).drop(columns=["deaths", "exposure"])
    agreed(rates, "iterative", growth_rate=0.02)
    agreed(rates, "constrained_kannisto", open_age=75, ex=10)
    for options in ({}, {"growth_rate": 0.02}, {"open_age": 70}):
        agreed(rates, "auto", **options)
    agreed(rates.query("year == 2020").drop(columns="year"), "regression")
    agreed(table.assign(growth_rate=0.001 * (table.age - 60)), "mitra", open_age=75)
    agreed(table.query("age < 80").assign(open=False), "extrapolate", open_age=80)
    agreed(table.assign(territory=table.year // 2020), "cohort_component")
    earlier = country.query("year == 2010").oldage.collapse(open_age=80, width=5)
    agreed(pd.concat([earlier, table]), "cohort_component", open_age=75)

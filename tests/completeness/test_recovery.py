"""Known faults of an exact population are found and undone."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as s

import pandas_oldage as oa
from tests.completeness.simulate import expectancy, two_censuses

BOTH = ["ggb", "seg_delta", "ggb_seg"]
pytestmark = pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")


def counts(**faults):
    return oa.from_censuses(two_censuses(**faults))


def one_census(**faults):
    return counts(**faults)[["sex", "age", "deaths", "exposure"]]


@pytest.mark.parametrize("migration", [0, 0.01, -0.01])
@pytest.mark.parametrize(("waves", "width"), [(0, 5), (0.1, 1)])
def test_completeness_and_census_ratio_are_recovered(migration, waves, width):
    faults = {"completeness": 0.7, "first": 0.94, "second": 0.98}
    table = counts(**faults, migration=migration, waves=waves, width=width)
    found = table.oldage.completeness(BOTH)
    # Birthdays from five-year groups are an approximation, which biases the growth balance most.
    errors = found.completeness / (0.7 / np.sqrt(0.94 * 0.98)) - 1
    assert (errors.abs() < [0.025, 0.015, 0.015]).all()
    np.testing.assert_allclose(found.census_ratio, 0.94 / 0.98, atol=0.005)
    assert (found.caution == "").all()


def test_migration_that_is_not_given_misleads_and_is_cautioned():
    table = counts(completeness=0.7, migration=0.015).drop(columns="migrants")
    found = table.oldage.completeness("ggb").iloc[0]
    assert abs(found.completeness - 0.7) > 0.05
    assert "between age ranges" in found.caution


def test_plain_seg_needs_equal_censuses_and_says_so():
    equal, unequal = (
        counts(completeness=0.7, first=first).oldage.completeness("seg").iloc[0]
        for first in (1, 0.95)
    )
    assert equal.completeness == pytest.approx(0.7, rel=0.01)
    assert unequal.completeness > 0.8
    assert "methods of estimating completeness differ" in unequal.caution


@pytest.mark.parametrize("method", ["seg_delta", "ggb_seg"])
@pytest.mark.parametrize("ages", [(30, 65), "auto"])
def test_levelling_finds_the_census_ratio(method, ages):
    options = {"growth_from": "level", "ages": ages, "ex": expectancy(85), "by_age": True}
    found = counts(completeness=0.7, first=0.95).oldage.completeness(method, **options)
    used = found[found.in_average]
    assert np.polyfit(used.age, used.completeness_at_age, 1)[0] == pytest.approx(0, abs=1e-9)
    assert used.census_ratio.iloc[0] == pytest.approx(0.95, abs=0.004)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("brass", {}),
        ("brass", {"ages": "auto", "fit": "tukey"}),
        ("preston_coale", {}),
        ("preston_coale", {"growth_from": "level"}),
        ("preston_coale", {"growth_rate": 0.02}),
    ],
)
def test_one_census_of_a_stable_population(method, options):
    found = one_census(completeness=0.7).oldage.completeness(method, **options).iloc[0]
    assert found.completeness == pytest.approx(0.7, rel=0.025)
    assert found.growth_rate == pytest.approx(0.02, abs=0.0005)
    assert np.isnan(found.census_ratio)


@pytest.mark.parametrize("method", ["ggb", "ggb_seg"])
def test_adjusting_gives_the_true_counts_back(method):
    adjusted = counts(completeness=0.7, first=0.95).oldage.adjust(completeness=method)
    true = counts()
    for name, tolerance in (("deaths", 0.015), ("exposure", 0.002)):
        np.testing.assert_allclose(adjusted[name], true[name], rtol=tolerance)
    np.testing.assert_allclose(adjusted.growth_rate, true.growth_rate, atol=3e-4)


@pytest.mark.parametrize("method", [*BOTH, "seg", "brass", "preston_coale"])
def test_a_name_a_table_and_numbers_adjust_alike(method):
    table = counts(completeness=0.7, first=0.95, migration=0.005)
    found = table.oldage.completeness(method)
    by_name = table.oldage.adjust(completeness=method)
    by_table = table.oldage.adjust(completeness=found)
    pd.testing.assert_frame_equal(by_table, by_name)
    ratio = np.nan_to_num(found.census_ratio[0], nan=1)
    stated = table.oldage.adjust(completeness=found.completeness[0], census_ratio=ratio)
    for result in (by_name, stated):
        rates = table.deaths / table.exposure / found.completeness[0]
        np.testing.assert_allclose(result.deaths / result.exposure, rates)
        np.testing.assert_allclose(result.growth_rate, table.growth_rate + np.log(ratio) / 10)
        np.testing.assert_allclose(result.migrants, table.migrants)


@settings(max_examples=8)
@given(s.floats(0.3, 1.2), s.floats(0.9, 1.1), s.sampled_from(BOTH))
def test_adjusted_counts_need_no_further_adjustment(completeness, first, method):
    options = {"growth_form": "log", "ex": 4.0}
    table = counts(completeness=completeness, first=first, waves=0.1)
    adjusted = table.oldage.adjust(completeness=table.oldage.completeness(method, **options))
    again = adjusted.oldage.completeness(method, **options)
    assert again.completeness[0] == pytest.approx(1)
    assert again.census_ratio[0] == pytest.approx(1, abs=2e-3)


@pytest.fixture(scope="module")
def regions():
    parts = {"north": two_censuses(0.7), "south": two_censuses(0.9, first=0.97, waves=0.1)}
    return oa.from_censuses(pd.concat(parts, names=["region"]).reset_index("region"))


@pytest.mark.parametrize("options", [{}, {"ages": "auto", "fit": "tukey", "growth_from": "level"}])
def test_frames_cubes_and_dask_agree(regions, options):
    frame, cube = regions.oldage.completeness(BOTH, **options), regions.oldage.to_cube()
    eager = cube.oldage.completeness(BOTH, **options)
    lazy = cube.chunk(region=1).oldage.completeness(BOTH, **options)
    xr.testing.assert_allclose(lazy.compute(), eager)
    expected = frame.set_index(["method", "region"]).completeness.to_xarray()
    np.testing.assert_allclose(
        eager.completeness.squeeze().transpose(*expected.dims).sel(expected.coords), expected
    )
    for completeness in ("ggb", cube.chunk(region=1).oldage.completeness("ggb")):
        np.testing.assert_allclose(
            cube.oldage.adjust(completeness=completeness)
            .deaths.transpose(..., "age")
            .values.ravel(),
            regions.oldage.adjust(completeness="ggb").deaths,
        )


@pytest.mark.parametrize(
    ("ages", "column", "value", "status"),
    [
        ([0], "deaths", np.nan, "ok"),
        ([50], "deaths", np.nan, "missing"),
        ([25], "exposure", np.nan, "missing"),
        ([40], "exposure", 0, "no people"),
        (range(90), "deaths", 0, "do not rise"),
    ],
)
def test_a_faulty_population_fails_alone(regions, ages, column, value, status):
    table = regions.copy()
    table.loc[(table.region == "north") & table.age.isin(ages), column] = value
    found = table.oldage.completeness()
    assert status in found.status[0]
    assert found.completeness.isna().tolist() == [status != "ok", False]
    assert found.completeness[1] == regions.oldage.completeness().completeness[1]
    adjusted = table.oldage.adjust(completeness="ggb_seg").query("region == 'north'")
    assert adjusted.deaths.isna().all() == (status != "ok")


def test_a_population_without_a_stated_value_gets_no_counts(regions):
    adjusted = regions.oldage.adjust(completeness={"south": 0.9}).groupby("region").deaths.count()
    assert adjusted.to_dict() == {"north": 0, "south": 18}


def test_children_and_rates_alone():
    rates = pd.DataFrame({"age": ["0-4", "5-59", "60+"], "mx": [0.02, 0.004, 0.08]})
    assert rates.oldage.adjust(completeness=0.8, start_age=5).mx.tolist() == pytest.approx(
        [0.02, 0.005, 0.1]
    )


@pytest.mark.parametrize(
    ("faults", "words"),
    [
        ({"completeness": 0.3}, "below 50%"),
        ({"first": 0.85}, "differ in coverage"),
        ({"completeness": 1e-4, "first": 1e-4, "second": 1e-4}, "fewer than 500 deaths"),
    ],
)
def test_doubts_travel_into_the_life_table(faults, words):
    table = counts(**faults)
    for completeness in ("ggb_seg", table.oldage.completeness()):
        adjusted = table.oldage.adjust(completeness=completeness)
        assert words in adjusted.oldage.life_table().caution[0]


@pytest.mark.parametrize(
    ("method", "options", "message"),
    [
        ("completeness", {"method": "ggbseg"}, "'ggb_seg'"),
        ("completeness", {"method": []}, "Choose from"),
        ("completeness", {"ages": (32, 63)}, "five-year groups begin"),
        ("completeness", {"ages": (65, 30)}, "five-year groups begin"),
        ("completeness", {"ages": (45, 85)}, "within 5 to 80"),
        ("completeness", {"open_age": 82}, "multiple of 5"),
        ("completeness", {"open_age": 60, "ages": (15, 55)}, "Give life expectancy at 60"),
        ("completeness", {"growth_rate": 0.02}, "no use"),
        ("completeness", {"method": "adair_lopez"}, "under_five_mortality=0.04"),
        ("completeness", {"method": "adair_lopez", "under_five_mortality": 40}, "fraction"),
        ("completeness", {"method": "adair_lopez", "country": "Atlantis"}, "no effect"),
        ("adjust", {}, "Say what"),
        ("adjust", {"completeness": 80}, "0.8"),
        ("adjust", {"completeness": "ggb", "census_ratio": 0.9}, "stated completeness"),
        ("adjust", {"completeness": "adair_lopez"}, "under-five"),
    ],
)
def test_bad_options(regions, method, options, message):
    with pytest.raises(oa.OldAgeError, match=message):
        getattr(regions.oldage, method)(**options)


def test_an_estimate_of_ex_must_be_for_the_open_age_in_use(regions):
    estimate = regions.oldage.mitra(open_age=80)
    with pytest.raises(oa.OldAgeError, match="open_age=80"):
        regions.oldage.completeness(ex=estimate)
    found = regions.oldage.completeness(ex=estimate, open_age=80)
    np.testing.assert_array_equal(found.ex_open, estimate.ex)


def test_one_census_is_pointed_to_its_methods():
    with pytest.raises(oa.OldAgeError, match=r"from_censuses.*'brass'"):
        one_census().oldage.completeness()
    with pytest.raises(oa.OldAgeError, match="two censuses"):
        one_census().oldage.adjust(census_ratio=0.97)


def test_totals_and_separate_tables_give_the_same_counts():
    yearly = two_censuses(migration=-0.01)
    expected = oa.from_censuses(yearly)
    totals = yearly.assign(deaths_total=yearly.deaths * 10, migrants_total=yearly.migrants * 10)
    censuses = yearly.drop(columns=["deaths", "migrants"])
    apart = {name: totals[["sex", "age", f"{name}_total"]] for name in ("deaths", "migrants")}
    for found in (
        oa.from_censuses(totals.drop(columns=["deaths", "migrants"])),
        oa.from_censuses(censuses, **apart),
    ):
        pd.testing.assert_frame_equal(found, expected)
    with pytest.raises(oa.OldAgeError, match="both deaths and deaths_total"):
        oa.from_censuses(totals)

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given
from hypothesis import strategies as s
from scipy.special import expit

import pandas_oldage as oa
from pandas_oldage.patterns import Exaggeration, Heaping, NormalErrors

COUNTS = ["deaths", "exposure"]
SMALL = pd.DataFrame({"age": [70, 80, 90], "deaths": [40.0, 50, 25], "exposure": [1e3, 500, 100]})
MATRIX = [[0.9, 0.1, 0], [0, 0.8, 0.2], [0, 0, 1]]
patterns = s.one_of(
    s.sampled_from(["understatement", "symmetric", "overstatement", "normal", "heaping"]),
    s.builds(Exaggeration, onset_age=s.floats(0, 120), share=s.floats(0, 1), shift=s.floats(0, 40)),
    s.builds(NormalErrors, sd=s.floats(0.01, 20), mean=s.floats(-10, 10)),
    s.builds(Heaping, share=s.floats(0, 1), tens=s.floats(0, 1)),
)


def spike(age):
    return pd.DataFrame({"age": range(121), "exposure": 1000.0 * (np.arange(121) == age)})


@given(patterns, s.sets(s.integers(0, 115), min_size=1, max_size=40), s.integers(0, 99))
def test_totals_are_kept_on_any_grid(pattern, ages, seed):
    counts = np.random.default_rng(seed).integers(0, 4, len(ages)) * 250.0
    table = pd.DataFrame({"age": sorted(ages), "exposure": counts})
    table = table.assign(n=np.diff(table.age, append=np.inf), open=table.age == max(ages))
    found = table.oldage.misreport(pattern).exposure
    assert found.sum() == pytest.approx(counts.sum())
    assert (found >= -1e-9).all()


def test_exaggeration_moves_a_share_by_the_shift():
    pattern = Exaggeration(onset_age=75, share=0.2, shift=7.25)
    found = spike(80).oldage.misreport(pattern).exposure
    assert found[found > 0].to_dict() == pytest.approx({80: 800, 87: 150, 88: 50})
    assert spike(74).oldage.misreport(pattern).exposure[74] == 1000


@pytest.mark.parametrize("age", [65, 82, 95])
def test_normal_errors_have_the_stated_moments(age):
    found = spike(age).oldage.misreport(NormalErrors(sd=3, mean=1)).exposure / 1000
    probability, error = expit(0.2626 * (age + 0.5 - 82.5)), np.arange(121) - age
    assert found @ error == pytest.approx(probability, rel=1e-6)
    # The true and the reported age are each rounded down, which adds a twelfth.
    assert found @ error**2 == pytest.approx(probability * (9 + 1 + 2 / 12), rel=1e-6)


def test_heaping_rounds_to_fives_and_tens():
    found = spike(73).oldage.misreport(Heaping(share=0.4, tens=0.25)).exposure
    assert found[found > 0].to_dict() == pytest.approx({70: 100, 73: 600, 75: 300})


@pytest.mark.parametrize(
    "pattern", ["overstatement", "normal", Exaggeration(onset_age=72, share=0.2, shift=8)]
)
def test_grouping_before_or_after_gives_nearly_the_same(stable, pattern):
    grouped = {"width": 5, "open_age": 90}
    before = stable[0].oldage.collapse(**grouped).oldage.misreport(pattern)
    after = stable[0].oldage.misreport(pattern).oldage.collapse(**grouped)
    np.testing.assert_allclose(before[COUNTS], after[COUNTS], rtol=0.005)


@pytest.mark.parametrize(
    "matrix",
    [
        MATRIX,
        np.array(MATRIX) * 100,
        pd.DataFrame(MATRIX),
        pd.DataFrame(MATRIX, ["70-79", "80-89", "90+"], [70, 80, 90]).iloc[::-1],
        xr.DataArray(MATRIX, {"true": [70, 80, 90], "reported": [70, 80, 90]}),
    ],
)
def test_own_matrix(matrix):
    assert SMALL.oldage.misreport(matrix).exposure.tolist() == pytest.approx([900, 500, 200])


def test_own_matrix_for_some_ages():
    matrix = pd.DataFrame([[0.8, 0.2], [0, 1]], [80, 90], [80, 90])
    assert SMALL.oldage.misreport(matrix).exposure.tolist() == pytest.approx([1000, 400, 200])


def test_a_list_is_applied_in_turn():
    found = SMALL.oldage.misreport([MATRIX, MATRIX])
    assert found.exposure.tolist() == pytest.approx([810, 490, 300])


def test_deaths_and_population_may_differ():
    both = pd.concat([SMALL.assign(sex="f"), SMALL.assign(sex="m")])
    before = both.copy()
    found = both.oldage.misreport(
        {"exposure": MATRIX},
        deaths_completeness={"female": 0.5, "male": 0.8},
        exposure_completeness=0.9,
    )
    assert found.deaths.tolist() == pytest.approx([20, 25, 12.5, 32, 40, 20])
    assert found.exposure.tolist() == pytest.approx([810, 450, 180] * 2)
    pd.testing.assert_frame_equal(both, before)


def test_a_missing_count_spreads_only_where_its_people_would_go(stable):
    table = stable[0].assign(deaths=lambda t: t.deaths.mask(t.age == 80))
    found = table.oldage.misreport(Exaggeration(onset_age=75, share=0.2, shift=8))
    assert found.age[found.deaths.isna()].tolist() == [80, 88]
    assert found.exposure.notna().all()


@pytest.mark.parametrize(
    ("pattern", "options", "message"),
    [
        ("overstated", {}, "Choose from"),
        ("exaggeration", {}, "three parameters"),
        ({"population": "normal"}, {}, "'deaths' and 'exposure'"),
        (np.eye(4), {}, "4 rows"),
        (np.array(MATRIX).T, {}, "transpose"),
        ([[1.2, -0.2], [0, 1]], {}, "negative"),
        (pd.DataFrame(np.eye(2), [75, 80], [75, 80]), {}, "consecutive age groups"),
        (pd.DataFrame(np.eye(2), [70, 80], [80, 90]), {}, "same ages"),
        (0.2, {}, "not understood"),
        ([], {}, "not understood"),
        (None, {"deaths_completeness": 90}, "0.9"),
    ],
)
def test_wrong_options_are_named(pattern, options, message):
    with pytest.raises(oa.OldAgeError, match=message):
        SMALL.oldage.misreport(pattern, **options)


def test_parameters_are_checked():
    with pytest.raises(oa.OldAgeError, match="Write 20%"):
        Exaggeration(onset_age=75, share=20, shift=8)


def test_rates_alone_are_refused():
    with pytest.raises(oa.OldAgeError, match="needs counts"):
        pd.DataFrame({"age": [70, 80], "mx": [0.04, 0.1]}).oldage.misreport("normal")


@pytest.mark.parametrize(
    "ex", ["horiuchi_coale", "iterative", "backward_projection", "cohort_component"]
)
def test_misreporting_above_the_open_age_spoils_observed_rates_but_not_constrained(hmd, ex):
    true = hmd["JPN"].query("year >= 2000")
    wrong = true.oldage.misreport(Exaggeration(onset_age=75, share=0.2, shift=8))
    ratio = (wrong.deaths / wrong.exposure) / (true.deaths / true.exposure).to_numpy()
    assert ratio[wrong.age.between(90, 100)].max() < 0.85
    before, after = (
        table.oldage.constrained_kannisto(open_age=75, ex=ex, errors="ignore").query("year > 2000")
        for table in (true, wrong)
    )
    assert (after.status == "ok").all()
    np.testing.assert_allclose(after.mx, before.mx, rtol=1e-8)


def test_a_matrix_whose_labels_are_no_ages_is_refused():
    table = pd.DataFrame({"age": [70, 75], "deaths": [1, 2], "exposure": [30, 20]})
    matrix = pd.DataFrame({"same": [0.9, 1], "one_above": [0.1, 0]}, index=[70, 75])
    with pytest.raises(oa.OldAgeError, match=r"reported ages as its columns.*'one_above'"):
        table.oldage.misreport(matrix)


@pytest.mark.parametrize("as_cube", [False, True])
def test_two_censuses_keep_their_growth_rates(as_cube):
    true = oa.datasets.simulated_country(misreported=False).oldage.collapse(width=5, open_age=100)
    pattern = Exaggeration(onset_age=75, share=0.2, shift=8)

    def between(table):
        censuses = table.query("year in (2010, 2020)").drop(columns="deaths")
        deaths = table.query("year == 2015").drop(columns=["exposure", "year"])
        return oa.from_censuses(censuses, deaths=deaths)

    before = between(true)
    after = (before.oldage.to_cube() if as_cube else before).oldage.misreport(pattern)
    after = after.oldage.to_frame() if as_cube else after
    expected = between(true.oldage.misreport(pattern))
    np.testing.assert_allclose(after.growth_rate, expected.growth_rate, atol=1e-3)
    # Nobody crosses 75, so the estimate there stays.
    estimates = [table.oldage.mitra(open_age=75).ex for table in (before, after)]
    np.testing.assert_allclose(*estimates, atol=1e-3)


def test_costa_rica_is_the_published_matrix(shared):
    path = shared / "data" / "misstatement" / "misreporting_matrix_palloni.csv"
    published = pd.read_csv(path, index_col=0).to_numpy()
    one_each = pd.DataFrame(np.eye(111)[:110]).rename_axis(index="true", columns="age").stack()
    table = one_each.rename("exposure").reset_index().assign(open=lambda t: t.age == 110)
    found = table.oldage.misreport("costa_rica").exposure.to_numpy().reshape(110, 111)
    np.testing.assert_allclose(found, published[:110], atol=1e-7)


def test_a_negative_shift_understates_ages():
    table = pd.DataFrame({"age": range(70, 76), "exposure": [600.0, 500, 400, 300, 200, 0]})
    pattern = oa.patterns.Exaggeration(onset_age=73, share=0.1, shift=-2)
    found = table.assign(open=table.age == 75).oldage.misreport(pattern)
    np.testing.assert_allclose(found.exposure, [600, 530, 420, 270, 180, 0])

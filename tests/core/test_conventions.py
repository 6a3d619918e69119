"""Life tables in the conventions of offices, against their published examples.

The inputs and results are published figures, read in the tests of the R package DemoTools and, for
Austria, in public transcriptions of Box 3.1 of Preston, Heuveline and Guillot (2001).
"""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as some

import pandas_oldage as oa
from tests.support import stable_population

RULES = ["andreev_kingkade", "coale_demeny", "greville", "pas", "constant_hazard"]
AGES = [0, 1, *range(5, 101, 5)]


def abridged(sex, **columns):
    table = pd.DataFrame({name: np.array(text.split(), float) for name, text in columns.items()})
    return table.assign(sex=sex, age=AGES[: len(table)])


AUSTRIA = abridged(
    "male",
    exposure="47925 189127 234793 238790 254996 326831 355086 324222 269963 261971 238011 261612 "
    "181385 187962 153832 105169 73694 57512 32248",
    deaths="419 70 36 46 249 420 403 441 508 769 1154 1866 2043 3496 4366 4337 5279 6460 6146",
)
# United Nations (1982), Model Life Tables for Developing Countries, p. 34.
UN_1982 = abridged(
    "male",
    mx=".23669 .04672 .00982 .00511 .00697 .01036 .01169 .01332 .01528 .01757 .02092 .02517 "
    ".03225 .04241 .06056 .08574 .11840 .16226 .23745",
    ax=".330 1.352 2.5 2.5 2.633 2.586 2.528 2.528 2.526 2.529 2.531 2.538 2.542 2.543 2.520 "
    "2.461 2.386 2.295 4.211",
    ex="35.000 42.901 47.190 44.438 40.523 36.868 33.691 30.567 27.500 24.485 21.504 18.599 "
    "15.758 13.080 10.584 8.466 6.729 5.312 4.211",
)
# United Nations (1988), the manual of MORTPAK, p. 82.
MORTPAK = abridged(
    "female",
    mx=".12846 .02477 .00603 .0034 .00417 .00513 .00581 .00645 .00725 .00813 .00913 .01199 "
    ".01647 .0256 .04047 .06624 .10638 .19611",
    ex="49.997 55.675 57.245 53.921 49.803 45.799 41.922 38.084 34.249 30.420 26.578 22.701 "
    "18.945 15.349 12.095 9.240 6.903 5.099",
)
# The US Census Bureau's spreadsheet LTPOPDTH, with an infant mortality of 0.1.
PAS = abridged(
    "male",
    exposure="100958 466275 624134 559559 446736 370653 301862 249409 247473 223014 172260 "
    "149338 127242 105715 79614 53660 31021 16805 8000 4000 2000 1000",
    deaths="8674 1592 618 411 755 1098 1100 1357 1335 3257 2200 4023 2167 4578 2956 4212 2887 "
    "2351 1500 900 500 300",
    ex="56.31 61.53 58.35 53.63 48.81 44.21 39.83 35.52 31.43 27.22 24.09 20.52 18.12 14.51 12.42 "
    "9.45 7.85 6.09 4.95 4.28 3.85 3.33",
)


def test_austria_1992():
    table = AUSTRIA.oldage.life_table(ax="coale_demeny")
    assert table.ex[0] == pytest.approx(72.889, abs=0.01)
    np.testing.assert_allclose(table.ax[:2], [0.068, 1.626], atol=5e-4)


@pytest.mark.parametrize("published", [UN_1982, MORTPAK], ids=["UN 1982", "MORTPAK"])
def test_the_uns_examples(published):
    table = published[["sex", "age", "mx"]].oldage.life_table(ax="greville")
    for name in {"ax", "ex"} & set(published):
        np.testing.assert_allclose(table[name], published[name], atol=0.005)


def test_the_example_of_pas():
    counts = PAS.drop(columns="ex").assign(qx=np.where(PAS.age == 0, 0.1, np.nan))
    table = counts.oldage.life_table(ax="pas")
    assert table.qx[0] == pytest.approx(0.1, abs=1e-12)
    np.testing.assert_allclose(table.ex, PAS.ex, atol=0.01)


@pytest.mark.parametrize(
    ("sex", "m", "infants", "children"),
    [
        ("male", 0.106, 0.045 + 2.684 * 0.106, 1.651 - 2.816 * 0.106),
        ("female", 0.106, 0.053 + 2.8 * 0.106, 1.522 - 1.518 * 0.106),
        ("male", 0.107, 0.33, 1.352),
        ("female", 0.107, 0.35, 1.361),
        ("total", 0.3, 0.34, 1.3565),
    ],
)
def test_coale_and_demeny_turn_constant_at_high_mortality(sex, m, infants, children):
    rates = pd.DataFrame({"sex": sex, "age": [0, 1, 5], "mx": [m, 0.02, 0.02]})
    assert rates.oldage.life_table().ax[1] == pytest.approx(children)
    assert rates.oldage.life_table(ax="coale_demeny").ax[0] == pytest.approx(infants)


def test_a_constant_hazard_holds_at_every_age():
    rates = pd.DataFrame({"age": [0, 1, 5, 10, 15], "mx": [0.1, 0.0, 0.9, 1e-6, 0.02]})
    table = rates.oldage.life_table(ax="constant_hazard")
    np.testing.assert_allclose(table.qx[:-1], -np.expm1(-table.n * table.mx)[:-1], rtol=1e-9)


def test_a_named_rule_replaces_the_column():
    table = UN_1982.drop(columns="ex").oldage.life_table(ax="pas")
    assert (table.ax[2:-1] == 2.5).all()


@given(some.lists(some.floats(0, 3), min_size=21, max_size=21), some.sampled_from(RULES))
@pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")
def test_every_rule_gives_a_valid_table(rates, rule):
    table = pd.DataFrame({"age": AGES, "mx": [*rates, 0.5]}).oldage.life_table(ax=rule)
    assert table.qx.between(0, 1).all()
    assert table.ax.between(0, table.n).all()
    np.testing.assert_allclose(table.dx, table.mx * table.Lx, atol=1e-6)


@pytest.mark.parametrize("rule", RULES)
def test_pooling_a_thin_top_gives_the_table_that_ends_there(rule):
    counts = PAS.drop(columns="ex")
    thin = counts.copy()
    thin.loc[thin.age == 100, ["deaths", "exposure"]] = 0
    options = {"ax": rule, "interval": 0.9, "survival_ratios": True}
    both = pd.concat([counts.assign(area="a"), thin.assign(area="b")]).oldage.life_table(**options)
    short = thin[:-1].assign(area="b", open=lambda t: t.age == 95).oldage.life_table(**options)
    pd.testing.assert_frame_equal(both.query("area == 'b'").reset_index(drop=True), short)


@pytest.mark.parametrize("ax", [*RULES, {0: 0.2, 70: 2.0}, 0.4])
@pytest.mark.parametrize("column", ["qx", "lx"])
def test_ax_leaves_given_probabilities_as_they_are(ax, column):
    given = AUSTRIA.oldage.life_table()[["sex", "age", column]]
    np.testing.assert_allclose(given.oldage.life_table(ex=5, ax=ax)[column], given[column], 1e-10)


def test_the_radix_scales_the_counts_only():
    usual, one = AUSTRIA.oldage.life_table(), AUSTRIA.oldage.life_table(radix=1)
    counts = ["lx", "dx", "Lx", "Tx"]
    np.testing.assert_allclose(one[counts] * 100_000, usual[counts])
    np.testing.assert_allclose(one[["qx", "ex"]], usual[["qx", "ex"]])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"radix": 0}, "above 0"),
        ({"ax": "keyfitz"}, "greville"),
        ({"ax": {60: 0.5, 65: 0.5, 70: 0.5}}, "share"),
        ({"interval": 95}, "between"),
    ],
)
def test_wrong_conventions_are_refused(options, words):
    with pytest.raises(oa.OldAgeError, match=words):
        AUSTRIA.oldage.life_table(**options)


def test_survival_ratios_of_an_abridged_table():
    table = AUSTRIA.oldage.life_table(survival_ratios=True).set_index("age")
    young = table.Lx[0] + table.Lx[1]
    expected = {0: young / 500_000, 1: table.Lx[5] / young, 60: table.Lx[65] / table.Lx[60]}
    expected |= {75: table.Lx[80] / table.Lx[75], 80: table.Tx[85] / table.Tx[80], 85: np.nan}
    np.testing.assert_allclose(table.Sx[list(expected)], list(expected.values()))


def test_survival_ratios_where_the_width_changes():
    rates = pd.DataFrame({"age": [60, 65, *range(70, 80)], "mx": 0.1})
    table = rates.oldage.life_table(ax="constant_hazard", survival_ratios=True)
    np.testing.assert_allclose(table.Sx[:-1], np.exp(-0.1 * table.n[:-1]))


def test_chiangs_variance_by_hand():
    counts = pd.DataFrame({"age": [84, 85], "deaths": [100, 400], "exposure": [1000, 2000]})
    table = counts.assign(open=[False, True]).oldage.life_table(interval=0.95)
    q, top = 0.1 / 1.05, 5**2 / 400
    errors = np.sqrt([5.5**2 * q**2 * (1 - q) / 100 + (1 - q) ** 2 * top, top])
    np.testing.assert_allclose(table.ex_upper - table.ex, 1.959964 * errors, rtol=1e-6)
    np.testing.assert_allclose(table.ex - table.ex_lower, 1.959964 * errors, rtol=1e-6)


@pytest.mark.parametrize("grouping", [{"open_age": 85, "width": 5}, {"open_age": 110}])
def test_the_interval_covers_in_a_population_of_50000(grouping):
    exact, truth = stable_population(lambda x: 4e-4 + 2e-5 * np.exp(0.1 * x), 0.0, start=0)
    exact = exact.oldage.collapse(**grouping)
    exact[["deaths", "exposure"]] *= 50_000 / exact.exposure.sum()
    towns = pd.DataFrame({"town": range(2000)}).merge(exact, how="cross")
    towns["deaths"] = np.random.default_rng(1).poisson(towns.deaths)
    table = towns.oldage.life_table(interval=0.95, errors="ignore")
    for age in (0, 65, 85):
        at = table[table.age == age]
        assert 0.93 <= ((at.ex_lower <= truth[age]) & (truth[age] <= at.ex_upper)).mean() <= 0.97


def test_an_estimators_bounds_close_the_interval(country):
    options = {"open_age": 75, "interval": 0.9}
    table = country.query("year == 2020").oldage.life_table(ex="auto", **options)
    estimate = country.query("year == 2020").oldage.life_expectancy(**options)
    bounds = ["ex_lower", "ex_upper"]
    np.testing.assert_allclose(table.query("open")[bounds], estimate[bounds])


def test_rates_alone_have_no_interval():
    with pytest.raises(oa.OldAgeError, match="needs deaths and exposure"):
        UN_1982[["age", "mx"]].oldage.life_table(interval=0.95)


def test_a_result_with_every_column_can_be_used_again():
    table = AUSTRIA.oldage.life_table(ax="greville", interval=0.95, survival_ratios=True)
    np.testing.assert_allclose(table.oldage.life_table().ex, table.ex)

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as s

import pandas_oldage as oa
from pandas_oldage.patterns import Exaggeration, Heaping
from tests.benchmarks import open_age
from tests.support import rmse

EXAGGERATION = Exaggeration(onset_age=75, share=0.2, shift=8)
HEAVY = Heaping(share=0.4, tens=0.3)
FORMS = {
    "counts": lambda t: t,
    "population": lambda t: t.drop(columns="deaths"),
    "deaths": lambda t: t.drop(columns="exposure"),
    "rates": lambda t: t.assign(mx=t.deaths / t.exposure).drop(columns=["deaths", "exposure"]),
    "five-year groups": lambda t: t.oldage.collapse(width=5, open_age=100),
}


def diagnosis(table):
    return table.oldage.diagnose().iloc[0]


def test_india_1971_is_flagged(india_1971):
    found = diagnosis(india_1971)
    assert (found.suspect, found.heaping, found.advised_open_age) == (True, "strong", 73)
    assert "could not be checked without deaths" in found.advice
    grouped = diagnosis(india_1971.oldage.collapse(width=5))
    assert (grouped.heaping, grouped.advised_open_age) == ("strong", 75)


def test_every_state_of_india_in_2011_is_flagged(shared):
    census = pd.read_csv(shared / "data" / "deficient" / "india_2011_census.csv")
    census = census.melt(["state", "Age"], ["Total Males", "Total Females"], "part", "population")
    with pytest.warns(oa.OldAgeWarning, match="unknown age"):
        found = census.oldage.diagnose()
    assert len(found) == 72
    assert found.heaping.isin(["moderate", "strong"]).all()
    assert (found.query("state == 'India'").heaping == "strong").all()


@pytest.mark.parametrize("form", FORMS)
def test_sweden_passes_in_every_year(hmd, form):
    found = FORMS[form](hmd["SWE"]).oldage.diagnose()
    assert len(found) > 140
    assert not found.suspect.any()
    assert (found.heaping == "none").all()


@pytest.mark.parametrize("size", [300, 3e3, 1e5])
@pytest.mark.parametrize("form", FORMS)
def test_chance_is_seldom_taken_for_misreporting(stable, size, form):
    table = pd.concat([stable[0]] * 300, keys=range(300), names=["draw"]).reset_index("draw")
    table[["deaths", "exposure"]] = np.random.default_rng(1).poisson(
        table[["deaths", "exposure"]] * size / 1e6
    )
    table["deaths"] = table.deaths.where(table.exposure > 0, 0)
    found = FORMS[form](table).oldage.diagnose(errors="ignore")
    assert found.suspect.mean() <= (0.05 if form == "rates" else 0.01)


@pytest.mark.parametrize("form", ["counts", "rates", "five-year groups"])
def test_exaggeration_flattens_the_rates(stable, form):
    found = diagnosis(FORMS[form](stable[0].oldage.misreport(EXAGGERATION)))
    assert (found.suspect, found.heaping, found.old_age_rates) == (True, "none", "flatten")
    assert (found.suspect_from, found.advised_open_age) == (85, 75)
    assert "flatten from age 85" in found.advice
    assert ("regression" in found.advice) == (form == "rates")


def test_falling_rates(stable):
    found = diagnosis(stable[0].assign(deaths=lambda t: t.deaths / (1 + (t.age >= 95))))
    assert (found.old_age_rates, found.suspect_from, found.advised_open_age) == ("fall", 95, 80)
    assert "fall with age" in found.advice


def test_a_population_alone_can_show_too_many_of_the_very_old(stable):
    wrong = stable[0].oldage.misreport(Exaggeration(onset_age=76, share=0.1, shift=17))
    found = diagnosis(wrong.drop(columns="deaths"))
    assert (found.suspect, found.old_age_rates) == (True, "not checked")
    assert "thin out too slowly" in found.advice


@pytest.mark.parametrize(
    ("form", "advised", "words"),
    [
        ("counts", 83, "rise with age"),
        ("population", 73, "without deaths"),
        ("deaths", 73, "without a population"),
        ("five-year groups", 75, "heaped on 0."),
    ],
)
def test_heaping_is_found_and_the_open_age_avoids_the_heaps(stable, form, advised, words):
    found = diagnosis(FORMS[form](stable[0].oldage.misreport(HEAVY)))
    assert (found.heaping, found.advised_open_age) == ("strong", advised)
    assert words in found.advice
    assert found.advice.endswith(f"open age of {advised}.")


def test_rates_alone_show_heaping_that_differs_between_the_counts(stable):
    wrong = stable[0].oldage.misreport({"exposure": "heaping"})
    found = diagnosis(FORMS["rates"](wrong))
    assert found.heaping == "strong"
    assert found.round_age_excess < -0.3


def test_what_cannot_be_checked_is_said(stable):
    assert "cannot show heaping on 5" in diagnosis(stable[0].oldage.collapse(width=5)).advice
    found = diagnosis(stable[0].oldage.collapse(width=10, open_age=80))
    assert (found.heaping, found.advised_open_age) == ("not checked", 80)
    found = diagnosis(stable[0].oldage.collapse(open_age=70))
    assert (found.old_age_rates, found.advised_open_age) == ("not checked", 70)
    assert "Keep the open age of 70" in found.advice


def test_a_table_that_allows_no_check_gets_no_advised_age():
    with pytest.warns(oa.OldAgeWarning, match="check anything"):
        found = diagnosis(
            pd.DataFrame({"age": ["0-14", "15-64", "65+"], "population": [30, 60, 10]})
        )
    assert np.isnan(found.advised_open_age)


def test_a_small_population_is_advised_an_open_group_with_enough_deaths(stable):
    small = stable[0].assign(deaths=lambda t: t.deaths / 300, exposure=lambda t: t.exposure / 300)
    age = diagnosis(small).advised_open_age
    assert small.deaths[small.age >= age].sum() >= 100 > small.deaths[small.age >= age + 5].sum()


def test_counts_too_small_to_tell_are_not_called_unheaped(india_1971):
    percent = india_1971.assign(population=lambda t: 100 * t.population / t.population.sum())
    for table in (percent / [1, 100], percent.oldage.collapse(width=5)):
        assert table.oldage.diagnose(errors="ignore").heaping[0] == "not checked"


def test_rates_per_thousand_are_not_called_sound(stable):
    rates = FORMS["rates"](stable[0]).assign(mx=lambda t: t.mx * 1000)
    with pytest.warns(oa.OldAgeWarning, match="per 1,000"):
        assert np.isnan(diagnosis(rates).advised_open_age)


@given(s.integers(40, 95), s.sampled_from([1, 5, 10]), s.integers(1, 70), s.sampled_from([*FORMS]))
def test_the_advised_age_begins_a_group_of_the_table(stable, first, width, span, form):
    wrong = stable[0].oldage.misreport([EXAGGERATION, HEAVY]).query(f"age >= {first}")
    table = wrong.oldage.collapse(width=width, open_age=min(first + span, 110))
    table = table if form == "five-year groups" else FORMS[form](table)
    found = table.oldage.diagnose(errors="ignore").iloc[0]
    assert found.status != "ok" or found.advised_open_age in table.age.tolist()


def test_on_the_panel_the_advised_age_beats_the_round_ones_and_the_raw_table(panel):
    censuses = open_age.censuses_of(panel).query("year >= 1990")
    pattern = [open_age.ERRORS["Cuba"], HEAVY]
    rows = open_age.cases(censuses, pattern, 1, open_age.e60(censuses), ["horiuchi_coale"])
    for rival in (65, 70, 75, 80, 85, 90, "as reported"):
        assert rmse(rows["advised"]) < 0.9 * rmse(rows[rival])


def test_a_table_that_passes_is_pointed_to_the_finer_test():
    found = diagnosis(oa.datasets.simulated_country(misreported=False).query("year == 2020"))
    assert not found.suspect
    assert "behavioral model" in found.advice


def test_the_advised_age_does_not_pass_the_end_of_the_data(stable):
    cut = stable[0].assign(exposure=lambda t: t.exposure.where(t.age < 85))
    assert diagnosis(cut).advised_open_age == 85

"""The choice among the laws."""

import numpy as np
import pytest

import pandas_oldage as oa
from pandas_oldage._numerics.frailty.law_selection import choose_law
from pandas_oldage._numerics.laws import FAMILY
from tests.frailty.cohorts import TRUTH, cohorts


@pytest.mark.parametrize("law", TRUTH)
def test_a_large_cohort_reveals_its_law(law):
    data = cohorts(law, size=1e7)
    chosen = data.oldage.select_law(start_ages=[80, 83])
    assert list(chosen.start_age) == [80, 83]
    assert list(chosen.law) == [law, law]
    fit = data.oldage.fit_law(law, start_age=83)
    for name in ("a", "b", "b_se", "aic"):
        assert chosen[name][1] == pytest.approx(fit[name][0])
    assert chosen[f"loglik_{law}"][1] == fit.loglik[0]


# At 1%, one more parameter must gain 3.317 in log-likelihood.
@pytest.mark.parametrize(
    ("gompertz", "kannisto", "gamma", "limit", "expected"),
    [
        (-20, -20, -3.4, -3.4, "aalen_hougaard"),
        (-20, -20, -3.3, -3.4, "gamma_gompertz"),
        (-20, -20, -3.0, -2.0, "aalen_hougaard_limit"),
        (-20, -6.6, -3.3, -9.0, "kannisto"),
        (-20, -3.5, -3.4, -9.0, "aalen_hougaard"),
        (-2.0, -3.0, -1.0, -1.5, "gompertz"),
        (-20, -2.9, -1.0, -2.0, "kannisto"),
        (-20, -3.1, -1.0, -2.0, "aalen_hougaard_limit"),
    ],
)
def test_the_papers_rule(gompertz, kannisto, gamma, limit, expected):
    heights = np.array([[gompertz], [kannisto], [gamma], [0], [limit]])
    choice = choose_law(dict(zip(FAMILY.values(), heights, strict=True)), 0.01)
    assert list(FAMILY)[choice[0]] == expected


def test_significance_sets_how_much_evidence_a_wider_law_needs():
    data = cohorts("aalen_hougaard").oldage
    assert data.select_law(start_ages=80).law.item() == "aalen_hougaard"
    assert data.select_law(start_ages=80, significance=1e-200).law.item() != "aalen_hougaard"


def test_default_start_ages_are_those_of_the_paper_that_the_table_has():
    assert list(cohorts("kannisto", start=83).oldage.select_law().start_age) == [83, 84, 85]


def test_a_failed_population_has_no_law():
    chosen = cohorts("kannisto").assign(deaths=0).oldage.select_law(start_ages=80, errors="ignore")
    assert chosen.law.item() == ""
    assert chosen.status.item().startswith("too few ages")


def test_bad_input_is_named():
    data = cohorts("kannisto")
    with pytest.raises(oa.OldAgeError, match="need counts"):
        data.eval("mx = deaths / exposure")[["age", "mx"]].oldage.select_law()
    with pytest.raises(oa.OldAgeError, match="between 0 and 1"):
        data.oldage.select_law(significance=5)
    with pytest.raises(oa.OldAgeError, match="at least one age"):
        data.oldage.select_law(start_ages=[])
    with pytest.raises(oa.OldAgeError, match="Give start_ages="):
        data.query("age >= 90").oldage.select_law()

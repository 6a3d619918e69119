"""Results outside the range of good data carry a caution, whichever method made them."""

import numpy as np
import pandas as pd
import pytest

import pandas_oldage as oa
from tests.support import kannisto, stable_population

CALLS = {
    "life_table": {},
    "hmd_smooth": {},
    "extrapolate": {"open_age": 90},
    "constrained_kannisto": {"open_age": 80},
    "constrained_gompertz": {"open_age": 80},
    "constrained_flexible": {"open_age": 80, "max_age": 100},
}


def caution_of(ages, mx):
    rates = pd.DataFrame({"age": ages, "mx": mx, "open": np.array(ages) == max(ages)})
    return rates.oldage.life_table(errors="ignore").caution[0]


@pytest.mark.parametrize("method", CALLS)
def test_only_the_population_with_missing_deaths_is_named(method):
    good = stable_population(kannisto, 0.0)[0].oldage.collapse(open_age=110)
    both = pd.concat([good.assign(area="good"), good.assign(area="bad", deaths=good.deaths / 4)])
    with pytest.warns(oa.OldAgeWarning, match="area=bad"):
        result = getattr(both.oldage, method)(**CALLS[method])
    assert set(result.status) == {"ok"}
    cautions = result.groupby("area").caution.first()
    assert cautions["good"] == ""
    assert "implausible" in cautions["bad"]


@pytest.mark.parametrize(
    ("age", "ex", "words"),
    [
        (100, 3.9, ""),
        (100, 4.1, "oldest"),
        (110, 8.9, "oldest"),
        (110, 0.2, ""),
        (80, 14.9, ""),
        (80, 15.1, "higher than in any"),
        (80, 2.7, ""),
        (80, 2.5, "lower than"),
    ],
)
def test_the_limits(age, ex, words):
    caution = caution_of([age], 1 / ex)
    assert words in caution
    assert bool(caution) == bool(words)


def test_mortality_that_hardly_rises():
    assert "slowly" in caution_of(range(60, 86, 5), [0.03, 0.04, 0.05, 0.06, 0.08, 0.11])


def test_good_data_raise_no_doubt_but_a_thin_raw_top_does(panel):
    recent = panel.query("year >= 1950 and age >= 50")
    assert set(recent.oldage.hmd_smooth().caution) == {""}
    curves = recent.oldage.constrained_kannisto(open_age=75, errors="ignore").query("age == 75")
    assert (curves.caution != "").mean() < 0.002
    with pytest.warns(oa.OldAgeWarning, match="oldest ages are implausible"):
        recent.query("country == 'ESP' and year == 1964 and sex == 'male'").oldage.life_table()

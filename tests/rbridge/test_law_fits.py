"""Our maximum likelihood fits against R's optim."""

import numpy as np
import pytest

from pandas_oldage import OldAgeError, OldAgeWarning
from pandas_oldage._methods.frailty import fitting

pytestmark = pytest.mark.usefixtures("r")

SAMPLES = {
    "gompertz": 150,
    "kannisto": 150,
    "gamma_gompertz": 40,
    "aalen_hougaard_limit": 40,
    "aalen_hougaard": 12,
}


@pytest.fixture(scope="module")
def table(country):
    return country.query("year == 2020 and age >= 70")


@pytest.mark.parametrize(("law", "size"), SAMPLES.items())
def test_r_finds_no_better_fit_on_the_panel(panel, law, size):
    """A seeded sample: the whole panel takes R about 40 minutes, and docs/r.md has its result."""
    keys = panel.query("age == 80")[["country", "year", "sex"]].sample(size, random_state=6)
    check = (
        panel.query("age >= 80").merge(keys).oldage.cross_check("fit_law", law=law, start_age=80)
    )
    assert (check.status == "ok").all()
    assert check.difference.min() > -1e-6
    # Towards an infinite a or b there is no optimum, and the two searches stop at other places.
    assert (check.agree | check.limit.isin(["a -> infinity", "b -> infinity"])).all()
    if law in ("gompertz", "kannisto"):
        np.testing.assert_allclose(check[["a", "b"]], check[["r_a", "r_b"]], rtol=1e-4)


@pytest.mark.parametrize(
    ("prepare", "options"),
    [
        (lambda t: t, {"likelihood": "binomial", "start_age": 85}),
        (lambda t: t, {"law": "gompertz", "makeham": True}),
        (lambda t: t.oldage.collapse(open_age=100, width=5), {"law": "gamma_gompertz"}),
        (lambda t: t.query("age < 100").assign(open=False), {"start_age": 70}),
        (lambda t: t.assign(deaths=t.deaths.where(t.age < 95)), {}),
        (lambda t: t.assign(at_risk=t.exposure + t.deaths).drop(columns="exposure"), {}),
    ],
)
def test_likelihoods_and_tables_of_every_kind(table, prepare, options):
    check = prepare(table).oldage.cross_check("fit_law", **options)
    assert check.difference.abs().max(skipna=False) < 1e-6


def test_a_worse_fit_disagrees(table, monkeypatch):
    estimates = fitting.estimates

    def worse(*args):
        values = estimates(*args)
        return values | {"loglik": values["loglik"] - 1e-3}

    monkeypatch.setattr(fitting, "estimates", worse)
    with pytest.warns(OldAgeWarning, match="disagree"):
        assert not table.oldage.cross_check("fit_law").agree.any()


def test_a_hole_fails_on_both_sides(table):
    holed = table.assign(deaths=table.deaths.where((table.age != 85) | (table.sex == "female")))
    check = holed.oldage.cross_check("fit_law", errors="ignore")
    assert check.agree.all()
    assert (check.r_status.str.contains("missing") == (check.sex == "male")).all()


def test_rates_have_no_likelihood(table):
    with pytest.raises(OldAgeError, match="Rates alone"):
        table[["sex", "age"]].assign(mx=0.1).oldage.cross_check("fit_law")


def test_a_peak_between_a_mild_bend_and_a_spike(panel):
    dutch = panel.query("country == 'NLD' and year == 1923 and sex == 'female'")
    check = dutch.oldage.cross_check("fit_law", law="aalen_hougaard", start_age=80)
    assert abs(check.difference.item()) < 1e-6

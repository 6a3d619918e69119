"""The field trial's targets, with each country scored by the network that never saw it."""

import numpy as np
import pytest

from pandas_oldage._fitting.correct import faults, training
from pandas_oldage._fitting.correct.examples import examples
from pandas_oldage._fitting.correct.populations import Panel
from pandas_oldage._methods.correct.models import SETTINGS, shipped_model
from pandas_oldage._numerics.correct import network
from tests.benchmarks import trial
from tests.support import ROOT

pytestmark = pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")
TARGETS = [(0.45, 0.32), (0.42, 0.33), (0.35, 0.30), (0.22, 0.25), (0.15, 0.18)]


def test_two_censuses(shared):
    found = trial.main_table(shared / "data")
    assert (found[["e60", "e80"]].to_numpy() <= TARGETS).all()
    assert found[["cover60", "cover80"]].stack().between(0.92, 0.98).all()
    assert found[["slope_hmd", "slope_world"]].stack().between(0.95, 1.05).all()
    assert (found.tables >= 0.99).all()
    lines = (ROOT / "docs/validation/correct.md").read_text("utf-8").splitlines()
    published = [cells[4:7:2] for line in lines if len(cells := line.split("|")) == 10][2:]
    np.testing.assert_allclose(found[["e60", "e80"]], np.array(published, float), atol=0.0051)


def test_one_date_beats_the_advised_open_age(shared):
    found = trial.without_censuses(shared / "data").loc["groups to 85+"].loc["ages"].e60
    assert found["one date"] < 0.85 * found["advised"]


def test_good_data_are_left_alone(shared):
    found = trial.no_harm(shared / "data")
    assert (found.tables == 1).all()
    assert found.loc["series", ["e60", "e80"]].max() < 0.05


def test_real_censuses_give_plausible_tables(shared):
    found = trial.real_data(shared / "data")
    assert found.highest_e100.max() < 4
    assert found.loc["mozambique"].ex.item() == pytest.approx(15.7, abs=1.5)
    assert (found.loc["ecuador"].cautions == 1).all()


@pytest.mark.parametrize("setting", SETTINGS)
def test_the_fit_runs_and_learns_from_the_indicators_that_are_shipped(shared, setting):
    panel = Panel.of(*(table[table.year >= 1995] for table in trial.panels(shared / "data")))
    names, found = examples(panel, setting, faults.KINDS, 3000, seed=0)
    assert names == shipped_model(setting).scaling.names
    z = training.scaling(names, found).apply(dict(zip(names, found.indicators.T, strict=True)))
    outputs = network.predict(training.fit(z.astype("f4"), found, (16,), 150, seed=0), z)
    before, after = (np.nanmean(training.errors(o, found)[1] ** 2) for o in (0 * outputs, outputs))
    assert after < 0.6 * before

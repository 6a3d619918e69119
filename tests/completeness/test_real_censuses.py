import numpy as np
import pytest

import pandas_oldage as oa
from tests.completeness import real

pytestmark = pytest.mark.filterwarnings("ignore::pandas_oldage.OldAgeWarning")


def test_mozambique_gets_a_plausible_life_expectancy(shared):
    path = shared / "data" / "deficient" / "mozambique_two_censuses.csv"
    adjusted = oa.from_censuses(oa.read_table(path)).oldage.adjust(completeness="ggb_seg")
    table = adjusted.oldage.constrained_kannisto(open_age=65).oldage.life_table()
    assert 13 < table.query("age == 65").ex.item() < 17


@pytest.mark.parametrize(
    ("name", "size"),
    [("brazil", 162), ("ecuador", 4), ("colombia_departments", 66), ("south_africa", 1)],
)
def test_every_population_gets_an_estimate(shared, name, size):
    found = getattr(real, name)().oldage.completeness()
    assert (found.status == "ok").sum() == size
    assert 0.6 < found.completeness.median() < 1.05


def test_colombia_is_near_the_completeness_that_the_un_implies(shared):
    implied = real.read("colombia_implied_completeness").query("period == '2005-2018'")
    found = real.colombia().oldage.completeness()
    np.testing.assert_allclose(found.completeness, implied.sort_values("sex").wpp2024, atol=0.1)

import matplotlib.pyplot as plt
import numpy as np
import pytest

import pandas_oldage as oa
from pandas_oldage._plots.completeness import extinct_generations, growth_balance
from tests.completeness.simulate import two_censuses


@pytest.fixture(autouse=True)
def _close():
    yield
    plt.close("all")


@pytest.fixture(scope="module")
def counts():
    return oa.from_censuses(two_censuses(completeness=0.8))


def test_the_growth_balance_line_has_the_slope_of_the_missing_deaths(counts):
    complete, fitted, _, used = growth_balance(counts, None, (20, 60), None).lines
    slopes = [np.polyfit(*line.get_data(), 1)[0] for line in (complete, fitted, used)]
    np.testing.assert_allclose(slopes, [1, 1.25, 1.25], rtol=0.02)
    assert len(used.get_xdata()) == 9


def test_the_ratios_lie_at_the_completeness(counts):
    result = counts.oldage.completeness("seg", by_age=True)
    for table in (counts, result, counts.oldage.to_cube()):
        used = extinct_generations(table, None, None, None).lines[-1]
        np.testing.assert_array_equal(used.get_xdata(), range(30, 70, 5))
        np.testing.assert_allclose(used.get_ydata(), 0.8, atol=0.015)


def test_a_result_without_ages_says_how_to_get_them(counts):
    with pytest.raises(oa.OldAgeError, match="by_age=True"):
        growth_balance(counts.oldage.completeness(), None, None, None)

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as s

from pandas_oldage._numerics.misreporting.exaggeration import exaggerate

AGES = np.arange(70, 76)
COUNTS = np.array([600.0, 500, 400, 300, 200, 100])


@pytest.mark.parametrize(
    ("onset_age", "shift", "expected"),
    [
        (71, 2, [600, 450, 360, 320, 220, 150]),
        (71, 1.25, [600, 450, 397.5, 312.5, 212.5, 127.5]),
        (71.5, 2, [600, 475, 360, 295, 220, 150]),
        (71, 30, [600, 450, 360, 270, 180, 240]),
        (71, 0, COUNTS),
        (73, -2, [600, 530, 420, 280, 180, 90]),
        (71, -1.5, [670, 485, 385, 285, 185, 90]),
    ],
)
def test_a_tenth_moves_as_worked_out_by_hand(onset_age, shift, expected):
    np.testing.assert_allclose(exaggerate(AGES, COUNTS, onset_age, 0.1, shift), expected)


@given(s.floats(60, 80), s.floats(0, 1), s.floats(-12, 12))
def test_the_total_is_kept_and_parameters_broadcast(onset_age, share, shift):
    both = exaggerate(AGES, COUNTS, onset_age, share, [shift, 0])
    assert both[0].sum() == pytest.approx(COUNTS.sum())
    np.testing.assert_allclose(both[1], COUNTS)

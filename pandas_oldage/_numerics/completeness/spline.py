"""The cubic spline of Forsythe, Malcolm and Moler, whose end conditions SciPy does not offer."""

import numpy as np

from ..arrays import Floats


def spline(knots: Floats, values: Floats, x: Floats) -> Floats:
    """The spline at `x`, which may lie beyond the increasing knots.

    At each end, its third derivative is that of the cubic through the four nearest points.
    """
    step = np.diff(knots)
    slope = np.diff(values) / step
    bend = np.diff(slope) / (knots[2:] - knots[:-2])
    third = np.diff(bend) / (knots[3:] - knots[:-3])
    system = np.diag(np.r_[-step[0], 2 * (step[:-1] + step[1:]), -step[-1]])
    system += np.diag(step, 1) + np.diag(step, -1)
    known = np.r_[third[0] * step[0] ** 2, np.diff(slope), -third[-1] * step[-1] ** 2]
    second = np.linalg.solve(system, 6 * known)
    i = np.searchsorted(knots, x).clip(1, step.size) - 1
    before, after = x - knots[i], knots[i + 1] - x
    curve = second[i] * (step[i] + after) + second[i + 1] * (step[i] + before)
    return np.asarray(values[i] + slope[i] * before - before * after * curve / (6 * step[i]))

"""A gradient from values alone, for `scipy_method` without `jac`."""

import math
from collections.abc import Callable

import numpy as np

from fo._numbers import Array
from fo.problem import value_at
from fo.sets import Box
from fo.solvers.constants import ADJUST, COARSE, HUGE, LEAST_BEND, MOST_BEND, PROBE, TRIES


class Differences:
    """Fits a parabola in each variable, inside the box. Each step adapts to its variable's unit."""

    def __init__(self, f: Callable[[Array], float], box: Box, n: int) -> None:
        self._f, self._box, self._steps = f, box, np.full(n, PROBE)

    def __call__(self, x: Array) -> Array:
        fx = value_at(self._f, x)
        return np.array([self._partial(x, fx, i) for i in range(x.size)])

    def _partial(self, x: Array, fx: float, i: int) -> float:
        below, above = x[i] - self._box.lower[i], self._box.upper[i] - x[i]
        longest = min(max(below, above) / 3, HUGE + abs(x[i]))  # two steps fit, with one to spare
        shortest = COARSE**2 * abs(x[i])
        slope, factor = 0.0, 1.0
        for _ in range(TRIES if longest > 0 else 0):
            h = self._steps[i] = min(max(factor * self._steps[i], shortest, 1 / HUGE), longest)
            sides = (-1, 1) if h < min(below, above) else (1, 2) if above > below else (-1, -2)
            points = [x + side * h * np.eye(1, x.size, i)[0] for side in sides]
            (a, rise_a), (b, rise_b) = ((p[i] - x[i], value_at(self._f, p) - fx) for p in points)
            half_bend = (rise_b / b - rise_a / a) / (b - a)
            slope, size = rise_a / a - a * half_bend, abs(fx) + abs(rise_a)
            bend = abs(half_bend) * h * h
            if not (math.isfinite(slope) and (bend <= MOST_BEND * size or h <= shortest)):
                factor = 1 / ADJUST
            elif bend + (rise_a / (size or 1)) ** 2 * size < LEAST_BEND * size and factor >= 1:
                factor = ADJUST
            else:
                break
        return slope

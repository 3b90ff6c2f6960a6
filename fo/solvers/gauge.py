"""The slopes and bends of the objective at one point, in natural units, with their errors."""

import math
from typing import Any

import numpy as np

from fo._numbers import Array, p_norm
from fo.penalties import L1
from fo.sets import Box
from fo.solvers.constants import DIGIT, MARGIN, NUDGE, NUDGES, PROBE, RETREAT, SAFETY
from fo.solvers.oracle import Point
from fo.solvers.steps import Steps, separable


def subgradients(here: Point, units: Array) -> tuple[Array, Array, float]:
    """Return each variable's least and greatest slope, and the error that a prox adds to them."""
    problem, x, g = here.oracle.problem, here.x, here.g
    h, Q, low, high = problem.penalty, problem.geometry.constraint, g, g
    if type(h) is L1:
        low, high = g + np.where(x > 0, 1, -1) * h.weight, g + np.where(x < 0, -1, 1) * h.weight
    elif type(Q) is Box:
        low, high = np.where(x == Q.lower, -np.inf, g), np.where(x == Q.upper, np.inf, g)
    elif not separable(problem):
        if np.array_equal(Steps(problem, np.min(units)).step(x, g, 1.0), x):
            return 0 * x, 0 * x, 0.0  # a step long enough for the gentlest variable comes back
        bend, y = np.max(units) ** 2, Steps(problem, units).step(x, g, 1.0)
        if h is not None or not np.array_equal(y, x - np.max(units) ** -2 * g):
            # The gradient mapping. One short step for all can lose a gentle variable in rounding.
            mapping = bend * (x - y) / units
            return mapping, mapping, SAFETY**2 * NUDGE * p_norm(bend * x / units)
    return low / units, high / units, 0.0


def residual(here: Point, units: Array) -> Array:
    """Return the shortest subgradient."""
    return np.clip(0, *subgradients(here, units)[:2])


def unheld(here: Point, units: Array) -> Any:
    """Mark the variables that no bound or corner holds still, beyond all doubt."""
    low, high, _ = subgradients(here, units)
    clear = MARGIN * NUDGE * (p_norm(units * here.x) + math.sqrt(abs(here.f)))
    return ~np.asarray((low < -clear) & (high > clear))


class Gauge:
    """Its vectors have an entry for each of the `free` variables. The others stay as they are."""

    def __init__(self, here: Point, units: Array, free: Any, doubt: float) -> None:
        self.here, self.units, self.free, self.doubt = here, units, free, doubt
        self.size = p_norm(units * here.x)
        self.root = math.sqrt(abs(here.f)) or p_norm(free * here.g / units)
        self.jumps = self.nudges(here)

    def move(self, d: Array) -> Array:
        """Return a direction in the reader's units."""
        whole = np.zeros(self.units.shape)
        whole[self.free] = d
        return whole / self.units

    def nudges(self, point: Point) -> Array:
        """Return what each nudge of a point does to the gradient."""
        changes = np.empty((NUDGES, np.count_nonzero(self.free)))
        for change, near in zip(changes, point.nudged(), strict=True):
            change[:] = ((near.g - point.g) / self.units)[self.free] if near.defined else 0
        return changes

    def noise(self, d: Array) -> Any:
        """Return the rounding error of f's slope along d, or along each of its rows."""
        least = NUDGE * (self.size + self.root * np.linalg.norm(d, axis=-1))
        return least + SAFETY * abs(d @ self.jumps.T).max(axis=-1)

    def probe(self, d: Array) -> tuple[Array, Point, float]:
        """Return Hd from the gradients at the ends of t·d, with one end and t. NaN if no room."""
        here, at, project = self.here, self.here.oracle.at, self.here.oracle.project
        move, noise = self.move(d), self.noise(d)
        t = PROBE * self.root + MARGIN * noise
        while DIGIT * noise < t < math.inf:
            end = at(project(here.x + t * move))
            inside = np.array_equal(end.x, here.x + t * move)
            start = here if inside else at(project(end.x - t * move))  # by a wall, further back
            fits = inside or np.array_equal(start.x, end.x - t * move)
            if fits and np.isfinite(Hd := ((end.g - start.g) / self.units)[self.free] / t).all():
                return Hd, end, t
            t /= RETREAT
        return d * np.nan, here, math.nan

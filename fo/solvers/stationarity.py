"""How far a point is from being stationary, and how much of that rounding could explain."""

import math
from typing import Any

import numpy as np

from fo._numbers import Array, inner, p_norm
from fo.penalties import L1
from fo.sets import Box
from fo.solvers.newton import GENTLE
from fo.solvers.oracle import Point
from fo.solvers.slopes import CLEARLY, NOISE
from fo.solvers.steps import Steps, separable
from fo.solvers.trials import NUDGE, jitter, moved, nudged
from fo.solvers.units import PROBE


def residual(here: Point, units: Array) -> tuple[Array, Any, float]:
    """Return a subgradient in natural units, which variables can move, and its rounding error."""
    problem, x, g, held = here.oracle.problem, here.x, here.g, np.zeros(here.x.shape, bool)
    h, Q, size = problem.penalty, problem.geometry.constraint, p_norm(units * x)
    if type(h) is L1:
        held = (x == 0) & (abs(g) < h.weight)
        g = g + h.weight * np.sign(np.where(x == 0, -g, x))
    elif type(Q) is Box:
        held = (x == Q.lower) & (g > 0) | (x == Q.upper) & (g < 0) | (Q.lower == Q.upper)
    elif not separable(problem):
        if np.array_equal(Steps(problem, np.min(units)).step(x, g, 1.0), x):
            return 0 * x, ~held, 0.0  # a step long enough for the gentlest variable comes back
        bend = np.max(units) ** 2
        y = Steps(problem, units).step(x, g, 1.0)
        if h is not None or not np.array_equal(y, x - np.max(units) ** -2 * g):
            # The gradient mapping. One short step for all can lose a gentle variable in rounding.
            doubt = NUDGE * p_norm(bend * x / units)
            return bend * (x - y) / units, ~held, doubt if doubt <= NOISE * size else math.inf
    return np.where(held, 0, g) / units, ~held, NUDGE * (size + math.sqrt(abs(here.f)))


def noise(here: Point, free: Array, units: Array, seed: int = 0) -> float:
    """Return what a change in the last digits of x does to the gradient."""
    near = nudged(here, free, seed)
    return p_norm(free * (near.g - here.g) / units) if near.defined else 0.0


def bend_towards_origin(here: Point, units: Array) -> float:
    """Large entries that cancel make this direction flat. Values show it where gradients cannot."""
    half = here.oracle.at(Steps(here.oracle.problem).project(here.x / 2))
    length = p_norm(units * (half.x - here.x))
    if not (length**2 > abs(here.f) and half.defined):
        return 1.0
    change = half.f - here.f
    scale = abs(change) + abs(here.f)
    convex = change >= inner(here.g, half.x - here.x) - CLEARLY * scale
    steady = scale > GENTLE * length**2 or jitter(here) <= CLEARLY * scale
    return scale / length**2 if convex and steady else 0.0  # f is all rounding


def runs_away(here: Point, units: Array) -> bool:
    """Return whether x is so large that the gradient seems to vanish, though 2x is twice as low."""
    size, value = p_norm(units * here.x), here.objective
    if not 0 < -value < GENTLE * size * size or p_norm(residual(here, units)[0]) > PROBE * size:
        return False
    twice = moved(here, here.x)
    room = p_norm(units * (twice.x - 2 * here.x)) < PROBE * size
    return room and round(twice.objective / value, 0) == 2  # rounding in xᵀAx would make it 4

"""The points that are tried along Newton's step, and which of them is really the lowest."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fo._numbers import EPSILON, Array, inner, p_norm
from fo.penalties import L1
from fo.solvers.oracle import Point
from fo.solvers.slopes import CLEARLY
from fo.solvers.steps import Steps
from fo.solvers.units import PROBES

# A few units in the last place. What such a nudge does to f or its gradient is rounding error.
NUDGE = 4 * EPSILON
# A trial must gain this many times the rounding error that f has there and has not here.
MARGIN = 100
# The multiples of Newton's step that are tried, in case the model is too bold or too timid.
SHORTER, LONGER = 0.25 ** np.arange(1, 13), 4.0 ** np.arange(1, 4)
FAR = 4.0 ** np.arange(50)  # and those of a flat direction, which has no natural length


def nudged(here: Point, free: Any = True, seed: int = 0) -> Point:
    """Return the point with its last digits changed at random."""
    nudge = NUDGE * free * np.random.default_rng(seed).choice([-1, 1], here.x.shape)
    return here.oracle.at(Steps(here.oracle.problem).project(here.x + nudge * here.x))


def jitter(here: Point) -> float:
    """Return the rounding error of f, as several nudges show it. One could miss it by chance."""
    return max(abs(nudged(here, seed=seed).f - here.f) for seed in range(PROBES))


def moved(here: Point, move: Array) -> Point:
    """Return x + move, stopped at the set, and at zero where the ℓ1 penalty has its corner."""
    x, h = Steps(here.oracle.problem).project(here.x + move), here.oracle.problem.penalty
    if type(h) is L1:
        side = np.sign(np.where(here.x == 0, -here.g, here.x))
        x = np.where((side * x < 0) & (h.weight > 0), 0.0, x)
    return here.oracle.at(x)


def lowest(
    here: Point, there: Point, step: Array, flat: Array, units: Array, rounding: float
) -> Point:
    """Return the lowest point found along Newton's step, or either way along a flat direction."""

    def height(point: Point) -> float:  # far away, rounding could fake a gain
        far, tangent = p_norm(units * (point.x - here.x)), here.f + inner(here.g, point.x - here.x)
        if tangent - point.f > rounding + CLEARLY * (here.objective - point.objective):
            return math.inf  # a convex f does not pass below its tangent
        lower = point.objective < here.objective - rounding
        noise = max(abs(nudged(point).f - point.f) - rounding, 0.0) if lower else 0.0
        return point.objective + EPSILON * far * math.sqrt(abs(here.f)) + MARGIN * noise

    def along(move: Array, multiples: Any, margin: float = 0.0) -> Point:
        best = here
        for t in multiples if move.any() else ():
            if height(trial := moved(here, t * move)) < height(best) - margin:
                best = trial
            elif best is not here or (t > 1 and not height(trial) <= here.objective + 2 * rounding):
                break
        return best

    # The step may do best if it ends at the first bound or corner, or passes through all corners.
    stopped = abs(there.x - here.x) / abs(step)
    share = np.min(stopped, where=stopped > 0, initial=1.0)
    project = Steps(here.oracle.problem).project

    def trials() -> Iterator[Point]:  # one at a time, to save memory
        yield from (here, there)
        yield along(step, LONGER if there.objective < here.objective else SHORTER)
        yield moved(here, share * (1 + NUDGE) * step)
        yield here.oracle.at(project(here.x + step))
        yield from (along(way * flat, FAR, rounding) for way in (1, -1))

    best = min(trials(), key=height)
    return best if best.defined else here

"""Natural units: those in which f bends by about 1 in every variable."""

import math
from typing import Any

import numpy as np

from fo._numbers import EPSILON, Array, inner, p_norm
from fo.geometry import Entropy
from fo.solvers.constants import (
    DIGIT,
    MARGIN,
    PASSES,
    PROBE,
    PROBES,
    RETREAT,
    ROUGH,
    SETTLED,
    STRIDE,
    WIDEST,
)
from fo.solvers.oracle import Point
from fo.solvers.steps import separable


def natural_units(here: Point, last: Array | None) -> Array:
    """Return the root of each variable's curvature. `last` is the last answer, if there is one."""
    model = here.oracle.model
    if model and (curvatures := model.curvatures(here.image)) is not None:
        units = np.sqrt(abs(curvatures))
        bent = units > 0
        units = np.where(bent, units, EPSILON * units.min(where=bent, initial=1.0))
    else:
        units, bent = _probed(here, last)
    # A variable that f ignores may yet be tied to the others, by a set or a penalty.
    tied = not separable(here.oracle.problem) and bent.any()
    return np.where(bent | (here.g != 0), units, units[bent].max()) if tied else units


def _probed(here: Point, units: Array | None) -> tuple[Array, Any]:
    """Return the units that random probes find, and in which variables f bends at all."""
    root = math.sqrt(abs(here.f) or inner(abs(here.g), abs(here.x))) or 1.0
    guess = np.where(here.x != 0, root / abs(here.x), abs(here.g) / root)  # in the reader's units
    if isinstance(here.oracle.problem.geometry, Entropy):  # a tiny weight stands for 0, not a scale
        guess = np.full_like(guess, guess.min())
    guess = np.where((guess > 1 / WIDEST) & (guess < WIDEST), guess, root)
    # Units from a far steeper or flatter place are brought within reach: half the passes at most.
    reach = STRIDE ** (PASSES / 2)
    units = guess if units is None else np.clip(units, guess / reach**0.5, guess * reach)
    least, share, bent = abs(here.g) / root, PROBE, np.ones(guess.shape, bool)
    for _ in range(PASSES):
        length = share * (math.hypot(p_norm(units * here.x), math.sqrt(abs(here.f))) or 1.0)
        if (bends := _bends(here, units, length)) is None:
            share /= STRIDE
            continue
        factors = np.clip(np.sqrt(bends), 1 / STRIDE, STRIDE)
        # Where f is straight, a unit move may not gain more than all of f.
        bent = bends > 0
        factors = np.where(bent, factors, np.maximum(factors, np.minimum(least / units, 1)))
        units, share = np.clip(units * factors, 1 / WIDEST, WIDEST), min(DIGIT * share, PROBE)
        if 1 / SETTLED < factors.min() <= factors.max() < SETTLED:
            break
    return units, bent


def _bends(here: Point, units: Array, length: float) -> Array | None:
    """Return how strongly each partial derivative answers the probes. None if they are too long."""
    project, random = here.oracle.project, np.random.default_rng(0)
    moved = changed = np.zeros(here.x.shape)
    far, long = here, 0.0
    for _ in range(PROBES):
        move = length * random.standard_normal(here.x.shape) / units
        move = np.where(project(here.x + move) == here.x, -move, move)  # away from a bound
        there = here.oracle.at(project(here.x + move))
        moved = moved + ((there.x - here.x) * units / length) ** 2
        changed = changed + ((there.g - here.g) / units / length) ** 2
        if (bend := inner(there.g - here.g, there.x - here.x)) > long:
            far, long = there, bend
    # On a quadratic, a share of the probe changes the gradient by the same share.
    short = inner(here.towards(far, 1 / RETREAT).g - here.g, far.x - here.x)
    clear = long > PROBE**2 * inner(abs(here.g), abs(far.x - here.x))  # of rounding error
    quadratic = RETREAT / SETTLED * short < long < MARGIN * short
    if not np.isfinite(changed).all() or (clear and not quadratic):
        return None
    least = 0 if separable(here.oracle.problem) else ROUGH**2  # a set can all but pin a variable
    return np.where(moved > least, np.sqrt(changed / moved), 1.0)

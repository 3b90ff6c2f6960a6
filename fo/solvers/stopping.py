"""Whether a point is the answer. We look for a better one, by Newton's step in natural units."""

import math
from typing import Any, NamedTuple

import numpy as np

from fo._numbers import EPSILON, Array, inner, p_norm
from fo.penalties import L1
from fo.sets import Box
from fo.solvers.differences import BLUR, Differences
from fo.solvers.newton import FAINT, Newton
from fo.solvers.oracle import Point
from fo.solvers.slopes import CLEARLY
from fo.solvers.steps import Steps, separable
from fo.solvers.trials import NUDGE, lowest, moved, nudged
from fo.solvers.units import PROBE

# A gradient that jumps by more than this share of the point's size is at a corner, or too noisy.
NOISE = 1e-9
# A look examines every axis of FEW variables, or of MANY if it has cause for doubt.
FEW, MANY = 50, 300
# If x lies along a direction that bends less than this, f has under five digits left.
LOST = 1e-24
# The most conjugate gradient steps in one look: enough to exhaust a few dozen variables.
LOOK = 500
# Far from the answer the quadratic model is rough, and two digits of its minimiser will do.
ROUGH = 0.01


class Look(NamedTuple):
    settled: bool | None  # None if the set leaves no room to look
    better: Point | None
    flat: bool = False  # whether it met a direction that hardly bends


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


def look(
    here: Point,
    units: Array,
    tol: float,
    patience: int,
    proved: bool,
    hold: Any = False,
    few: int = FEW,
) -> Look:
    """Return whether Newton's step is shorter than tol·‖x‖ and gains less than tol·|f|.

    A step that is longer is followed for at most `patience` conjugate gradient steps.
    """
    (r, free, doubt), size = residual(here, units), p_norm(units * here.x)
    rough = isinstance(here.oracle.problem.grad, Differences)
    outward = _bend_towards_origin(here, units)
    blind = outward <= (BLUR if rough else LOST)
    r = r if r.any() or not rough else doubt * free  # differences can round to zero
    if doubt == math.inf or not r.any():
        return Look(None if doubt == math.inf else not (rough and blind), None)
    free, slope = free & ~np.asarray(hold), p_norm(r)
    part, index = here.oracle.working_set(here, free)
    floor = min(_noise(part, free[index], units[index]), NOISE * size) + doubt
    newton, arrived, near = Newton(part, free[index], units[index]), slope <= floor, True
    step, left, flat, k = np.zeros(r.shape), np.zeros(r.shape), np.zeros(r.shape), 0
    every_axis, sure = bool(np.count_nonzero(free) <= few), None
    for k, (p, rest) in enumerate(newton.steps((free * r)[index], every_axis), start=1):
        step[index], left[index] = p / units[index], rest
        near, miss = p_norm(p) <= tol * size + doubt, p_norm(rest)
        if not arrived and (arrived := near and (miss <= floor or k == LOOK)):
            sure = step.copy(), left.copy()
        # Without a proof, go on below the rounding error: it may hide a very flat direction.
        if k == LOOK or miss <= EPSILON * slope or (arrived and proved):
            break
        if not (near or arrived) and (k >= patience or miss <= max(ROUGH * slope, floor)):
            break
    flat[index] = newton.flat * slope / units[index]
    if not (k or flat.any()):
        return Look(outward > BLUR and (arrived or None), None)
    faint = bool(flat.any()) or newton.flattest < FAINT
    # If bends are blurred, none is known to be under EPSILON. This slope then gains less than tol.
    slight = floor + newton.blurred * math.sqrt(EPSILON * tol * abs(here.f))
    level = abs(inner(r, units * flat)) <= slight * p_norm(units * flat)
    if not (arrived or every_axis) and slope <= slight:
        arrived, floor = True, slight
    if newton.blurred:  # f seems to fall for ever along a rounding error, so do not follow one
        step, left = (sure or (0 * r, free * r)) if arrived else (step, left)
        flat = flat * (not level)

    there = moved(here, step)
    rounding = floor * (floor + math.sqrt(abs(here.f)))
    better = lowest(here, there, step, flat, units, rounding)
    if sure and not near:  # the long step was only a trial
        (step, left), there = sure, moved(here, sure[0])
    after = residual(there, units)[0]
    flatter = p_norm(after) < slope / 2 and there.objective <= here.objective + rounding
    if better is here and flatter:
        better = there  # values can no longer tell, but gradients can
    # The model must have told the truth, and no held variable may want to move after all.
    truthful = p_norm(free * after - left) <= slope / 2 + floor and p_norm(~free * after) <= floor
    invisible = not (flatter or left.any()) and -inner(r, units * step) <= rounding
    invisible &= newton.error <= ROUGH  # a corner would make any step look tiny
    settled = (arrived and (truthful or slope <= floor)) or invisible
    settled &= here.objective - better.objective <= rounding + near * tol * abs(here.objective)
    settled &= level and not (blind or newton.hidden or (rough and newton.flattest <= BLUR))
    settled &= not newton.missed or slope * slope <= FAINT * tol * abs(here.f)
    # A variable that the step pushes against its bound spoils it for the others, so hold it.
    blocked = free & (there.x == here.x) & (here.x + step != here.x)
    if blocked.any() and (free * r * ~blocked).any() and r.size <= FEW and not proved:
        rival = look(here, units, tol, patience, proved, hold | blocked).better
        if rival and rival.objective < better.objective - rounding:
            return Look(False, rival)
    # Conjugate gradients lose a gentle direction beside a flat one, or where entries of x cancel.
    if settled and (faint or outward < BLUR) and not (proved or every_axis):
        minor = _minor(here, units, free, here.x if outward < BLUR else flat)
        if not (other := look(here, units, tol, patience, proved, minor, MANY)).settled:
            return other
    return Look(settled, None if better is here else better, faint)


def _minor(here: Point, units: Array, free: Array, way: Array) -> Any:
    """Mark all but MANY variables: those with most part in a direction, and the chief one's kin."""
    part = free * abs(units * way)
    probe = moved(here, -PROBE * here.x * (part == part.max()))
    kin = np.nan_to_num(abs(probe.g - here.g) / units)
    rank = np.where(free, part / (part.max() or 1.0) + kin / (kin.max() or 1.0), -1)
    return np.argsort(np.argsort(-rank, axis=None)).reshape(free.shape) >= MANY


def _bend_towards_origin(here: Point, units: Array) -> float:
    """Large entries that cancel make this direction flat. Values show it where gradients cannot."""
    half = here.oracle.at(Steps(here.oracle.problem).project(here.x / 2))
    length = p_norm(units * (half.x - here.x))
    if not (length**2 > abs(here.f) and half.defined):
        return 1.0
    change = half.f - here.f
    scale = abs(change) + abs(here.f)
    convex = change >= inner(here.g, half.x - here.x) - CLEARLY * scale  # or f is all rounding
    return convex * scale / length**2


def _noise(here: Point, free: Array, units: Array) -> float:
    near = nudged(here, free)
    return p_norm(free * (near.g - here.g) / units) if near.defined else 0.0

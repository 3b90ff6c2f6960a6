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
from fo.solvers.steps import Steps, separable

# A few units in the last place. What such a nudge does to the gradient is its rounding error.
NUDGE = 4 * EPSILON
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
# The multiples of Newton's step that are tried, in case the model is too bold or too timid.
SHORTER, LONGER = 0.25 ** np.arange(1, 13), 4.0 ** np.arange(1, 4)
FAR = 4.0 ** np.arange(50)  # and those of a flat direction, which has no natural length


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
    every_axis, sure = bool(np.count_nonzero(free) <= few), (0 * r, free * r)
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
        return Look(not blind and (arrived or None), None)
    faint = bool(flat.any()) or newton.flattest < FAINT
    level = abs(inner(r, units * flat)) <= floor * p_norm(units * flat)
    if newton.blurred:  # f seems to fall for ever along a rounding error, so do not follow one
        (step, left), flat = sure if arrived else (step, left), flat * (not level)

    there = _moved(here, step)
    after, rounding = residual(there, units)[0], floor * (floor + math.sqrt(abs(here.f)))
    better = _best(here, there, step, flat, units, rounding)
    flatter = p_norm(after) < slope / 2 and there.objective <= here.objective + rounding
    if better is here and flatter:
        better = there  # values can no longer tell, but gradients can
    # The model must have told the truth, and no held variable may want to move after all.
    truthful = p_norm(free * after - left) <= slope / 2 + floor and p_norm(~free * after) <= floor
    invisible = not (flatter or left.any()) and -inner(r, units * step) <= rounding
    invisible &= newton.error <= ROUGH  # a corner would make any step look tiny
    settled = (arrived and (truthful or slope <= floor)) or invisible
    settled &= here.objective - better.objective <= rounding + near * tol * abs(here.objective)
    settled &= level and not (blind or newton.missed or (rough and newton.flattest <= BLUR))
    # A variable that the step pushes against its bound spoils it for the others, so hold it.
    blocked = free & (there.x == here.x) & (here.x + step != here.x)
    if blocked.any() and (free * r * ~blocked).any() and r.size <= FEW and not proved:
        rival = look(here, units, tol, patience, proved, hold | blocked).better
        if rival and rival.objective < better.objective - rounding:
            return Look(False, rival)
    # Conjugate gradients lose a gentle direction beside a flat one, or where entries of x cancel.
    if settled and (faint or outward < BLUR) and not (proved or every_axis):
        sizes = np.where(free, abs(units * (here.x if outward < BLUR else flat)), -1)
        minor = np.argsort(np.argsort(-sizes, axis=None)).reshape(r.shape) >= MANY
        if not (other := look(here, units, tol, patience, proved, minor, MANY)).settled:
            return other
    return Look(settled, None if better is here else better, faint)


def _bend_towards_origin(here: Point, units: Array) -> float:
    """Large entries that cancel make this direction flat. Values show it where gradients cannot."""
    half = here.oracle.at(Steps(here.oracle.problem).project(here.x / 2))
    length = p_norm(units * (half.x - here.x))
    return abs(half.f - here.f) / length**2 if length**2 > abs(here.f) and half.defined else 1.0


def _noise(here: Point, free: Array, units: Array) -> float:
    nudge = NUDGE * free * np.random.default_rng(0).choice([-1, 1], free.shape)
    nudged = here.oracle.at(Steps(here.oracle.problem).project(here.x + nudge * here.x))
    return p_norm(free * (nudged.g - here.g) / units) if nudged.defined else 0.0


def _moved(here: Point, move: Array) -> Point:
    """Return x + move, stopped at the set, and at zero where the ℓ1 penalty has its corner."""
    x, h = Steps(here.oracle.problem).project(here.x + move), here.oracle.problem.penalty
    if type(h) is L1:
        side = np.sign(np.where(here.x == 0, -here.g, here.x))
        x = np.where((side * x < 0) & (h.weight > 0), 0.0, x)
    return here.oracle.at(x)


def _best(
    here: Point, there: Point, step: Array, flat: Array, units: Array, rounding: float
) -> Point:
    """Return the lowest point found along Newton's step, or either way along a flat direction."""

    def height(point: Point) -> float:  # far away, rounding could fake a gain
        far = p_norm(units * (point.x - here.x))
        return point.objective + EPSILON * far * math.sqrt(abs(here.f))

    def along(move: Array, multiples: Any, margin: float = 0.0) -> Point:
        best = here
        for t in multiples if move.any() else ():
            if height(trial := _moved(here, t * move)) < height(best) - margin:
                best = trial
            elif best is not here or (t > 1 and not height(trial) <= here.objective + 2 * rounding):
                break
        return best

    # The step may do best if it ends at the first bound or corner, or passes through all corners.
    stopped = abs(there.x - here.x) / abs(step)
    share = np.min(stopped, where=stopped > 0, initial=1.0)
    project = Steps(here.oracle.problem).project
    trials = [here, there, along(step, LONGER if there.objective < here.objective else SHORTER)]
    trials += [_moved(here, share * (1 + NUDGE) * step), here.oracle.at(project(here.x + step))]
    best = min([*trials, along(flat, FAR, rounding), along(-flat, FAR, rounding)], key=height)
    return best if best.defined else here

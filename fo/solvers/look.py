"""Whether a point is the answer. We look for a better one, by Newton's step in natural units."""

import math
from typing import Any, NamedTuple

import numpy as np

from fo._numbers import Array, inner, p_norm
from fo.solvers.constants import (
    COARSE,
    DIGIT,
    FEW,
    GENTLE,
    MANY,
    MARGIN,
    NOISE,
    NUDGE,
    PROGRESS,
    ROUGH,
    SAFETY,
    SETTLED,
    SHORTER,
    STRIDE,
)
from fo.solvers.differences import Differences
from fo.solvers.gauge import Gauge, residual, subgradients, unheld
from fo.solvers.newton import Axes, Step, conjugate_gradients
from fo.solvers.oracle import Point
from fo.solvers.steps import Steps, separable
from fo.solvers.trials import lower, lowest, moved, room


class Verdict(NamedTuple):
    better: Point
    settled: bool = False
    blind: bool = False  # whether rounding error may hide a better point
    flat: bool = False  # whether a direction does not bend


class Goal(NamedTuple):
    tol: float
    patience: int  # the most conjugate gradient steps that are worth taking
    proved: bool  # whether a gap vouches for the value already
    stalled: bool  # whether accelerated steps can do no more


def look(here: Point, units: Array, goal: Goal) -> Verdict:
    """Return the best point that Newton's step leads to, and what it says of this one."""
    verdict = _newton(here, units, goal)
    if verdict.settled and not (goal.proved or separable(here.oracle.problem)):
        # Within a set f may bend far less than along the axes, so that a short step sees no slope.
        steps, best = Steps(here.oracle.problem, units), verdict.better
        for length in 1 / SHORTER:
            far = here.oracle.at(steps.step(best.x, best.g, length))
            if lower(far, best) and far.defined:
                return Verdict(far)
    return verdict


def _newton(here: Point, units: Array, goal: Goal) -> Verdict:
    low, high, doubt = subgradients(here, units)
    r, free = np.clip(0, low, high), unheld(here, units)
    if doubt and goal.proved:
        return Verdict(here)
    if not (free.any() and (r.any() or doubt or _rough(here))):
        return Verdict(here, not _swamped(here, units))
    if (count := np.count_nonzero(free)) <= FEW:
        return _by_axes(Gauge(here, units, free, doubt), goal)

    gauge = Gauge(here, units, (low == high) | (r != 0), doubt)
    step = conjugate_gradients(gauge, r[gauge.free], goal.tol * gauge.size, goal.patience)
    there, better, stuck = moved(here, step.move), lowest(here, step.move), step.onward.any()
    works = p_norm(residual(there, units)) <= PROGRESS * p_norm(r) and not lower(here, there)
    better = there if works and better is here else better
    if settled := not stuck and _small(gauge, goal, step, works, better):
        # Unless the slopes are known to their last digits, one that matters may be lost.
        noise = max(NUDGE * gauge.size, abs(gauge.jumps).max())
        again = count <= MANY or doubt or noise > STRIDE * NUDGE * gauge.root
    else:
        again = stuck and not (works or doubt) and (count <= MANY or step.slope < math.inf)
    if settled and count > MANY and not goal.proved and _adrift(gauge, goal.tol):
        near = moved(here, here.x / GENTLE - here.x)  # no axes to draw it in by, so begin again
        return Verdict(near if near.defined else here, blind=True)
    if goal.proved or not again:
        return Verdict(better, settled)
    free = unheld(better, units)
    if count > MANY:
        free &= _chief(gauge, step, free)
    last = _by_axes(Gauge(better, units, free, doubt), goal)
    return last if settled or count <= MANY else Verdict(last.better)


def _chief(gauge: Gauge, step: Step, free: Any) -> Any:
    """Mark the MANY variables with most part in x, or in the gentlest direction."""
    if not step.onward.any():  # the step for a slope at random lies along that
        slope = np.random.default_rng(0).standard_normal(gauge.jumps.shape[1:])
        step = conjugate_gradients(gauge, gauge.size * slope, math.inf, MANY)
    ways = (abs(gauge.units * way) for way in (gauge.here.x, step.move, step.onward))
    part = np.where(free, sum(way / (way.max() or 1.0) for way in ways), -1)
    return np.argsort(np.argsort(-part, axis=None)).reshape(part.shape) < MANY


def _follow(axes: Axes, there: Point, step: Step) -> tuple[Point, Step]:
    """Repeat Newton's step for as long as it halves the slope, or meets another wall."""
    for _ in range(FEW + len(axes.rows)):
        trial = moved(there, (share := room(there, step.move)) * step.move)
        if not trial.defined or lower(there, trial):
            break
        if not (after := axes.step(trial)).slope < PROGRESS * step.slope and share == 1:
            break
        there, step = trial, after
    return there, step


def _by_axes(gauge: Gauge, goal: Goal) -> Verdict:
    here, units, axes = gauge.here, gauge.units, Axes(gauge)
    there, step = _follow(axes, here, first := axes.step(here))
    ways = step.move, step.onward * (not gauge.doubt)  # f alone is no guide along a prox's corner
    better = min((lowest(there, room(there, way) * way) for way in ways), key=lambda p: p.objective)
    freed = (unheld(better, units) & ~unheld(here, units)).any()
    settled = not (freed or step.onward.any()) and _small(gauge, goal, first, step.lost, better)
    settled = settled and _consistent(axes, first)
    if settled and axes.flat.any() and here.jitter > goal.tol * abs(here.objective):
        near = _drawn_in(axes)
        if near.objective < better.objective and STRIDE * p_norm(units * near.x) < gauge.size:
            return Verdict(near)
    if settled and _blind(axes, goal.tol):
        return Verdict(better, blind=not gauge.doubt)  # where a prox is to blame, steps may go on
    return Verdict(better, settled, flat=bool((axes.flat & ~axes.cramped).any()))


def _drawn_in(axes: Axes) -> Point:
    """Undo a drift along the flat rows, which costs digits, and take Newton's steps from there."""
    gauge, flats = axes.gauge, (axes.rows / axes.lengths[:, None])[axes.flat].T
    here, x = gauge.here, (gauge.units * gauge.here.x)[gauge.free]
    back = gauge.move(-flats @ np.linalg.lstsq(flats, x, rcond=None)[0])
    there = moved(here, room(here, back) * back)
    return _follow(axes, there, axes.step(there))[0] if there.defined else here


def _small(gauge: Gauge, goal: Goal, step: Step, works: bool, better: Point) -> bool:
    """Return whether the step is short, and neither promises nor finds a gain that matters."""
    here, slope = gauge.here, 0 if step.lost else step.slope
    gain = max(slope * slope / 2, here.objective - better.objective)
    allowed = (goal.tol if works else COARSE**2) * abs(here.objective) + SAFETY * here.jitter
    near = p_norm(gauge.units * step.move) <= max(goal.tol, COARSE * goal.stalled) * gauge.size
    return gain <= allowed and (step.lost or (near and (works or goal.stalled)))


def _consistent(axes: Axes, step: Step) -> bool:
    """At a kink of f the bends are nonsense. Real ones explain the slope, and the bend along x."""
    gauge, x = axes.gauge, (axes.gauge.units * axes.gauge.here.x)[axes.gauge.free]
    seen = step.slope + (axes.noise / axes.lengths).max() + axes.noise[~axes.flat].sum()
    if not p_norm(gauge.free * residual(gauge.here, gauge.units)) <= MARGIN * seen:
        return False
    # A short row that would not settle may be a gentle one. Its slope could go on as far as x does.
    doubtful, here = axes.flat & ~axes.cramped & (axes.lengths < GENTLE), gauge.here
    slope = np.max(axes.noise / axes.lengths, where=doubtful, initial=0)
    value = abs(here.objective)
    if slope * gauge.size > COARSE * value and value > MARGIN * here.jitter:
        return False
    d = x / p_norm(x) * p_norm(axes.lengths)  # long enough to bend by 1 or more
    return bool(axes.flat.any()) or not inner(d, gauge.probe(d)[0]) < ROUGH


def _rough(here: Point) -> bool:
    return isinstance(here.oracle.problem.grad, Differences)


def _variation(here: Point, units: Array) -> float:
    """Return how much f varies on the way to x. If entries of x cancel, it is far below ‖x‖²."""
    half, size = here.oracle.at(here.oracle.project(here.x / 2)), p_norm(units * here.x)
    known = p_norm(units * (half.x - here.x)) > size / 2 / SETTLED and math.isfinite(half.f)
    return abs(here.f) + (abs(half.f - here.f) if known else size * size)


def _swamped(here: Point, units: Array) -> bool:
    """Return whether f has under three digits left, though it is not simply zero."""
    return here.jitter > abs(here.objective) / STRIDE + COARSE * _variation(here, units)


def _adrift(gauge: Gauge, tol: float) -> bool:
    """Return whether x is so long, for all that it does to f, that its last digits matter."""
    here, size = gauge.here, gauge.size
    coarse = NUDGE * size > math.sqrt(tol * abs(here.objective))
    return coarse and size > GENTLE * math.sqrt(_variation(here, gauge.units))


def _blind(axes: Axes, tol: float) -> bool:
    """Return whether a slope that is lost in rounding could still matter."""
    gauge, flat, lengths = axes.gauge, axes.flat, axes.lengths
    here, shares = gauge.here, (axes.rows / lengths[:, None]) ** 2
    # Along a row that bends, the hidden gain is the square of the noise.
    allowed = math.sqrt(max(tol, COARSE) * abs(here.objective) + here.jitter)
    noisy = axes.noise[~flat].max(initial=0) > allowed + DIGIT * NUDGE * gauge.size
    # Along a flat one it has no limit, so the slope must be known to the last digits.
    level = (rise := math.sqrt(_variation(here, gauge.units))) * lengths[flat]
    noisy |= (gauge.noise(axes.rows[flat]) > STRIDE * NUDGE * level).any()
    noisy |= (axes.noise[flat] > NOISE * level).any()
    if _rough(here):  # differences have too few digits for columns that agree to four
        mixed = np.count_nonzero(shares, axis=1) > 1
        noisy |= max(*lengths * mixed, gauge.size / (rise or math.inf)) > GENTLE / MARGIN
    # Dependent columns leave a gap in the bends. Powers of a raw year fade away instead.
    apart = shares[flat & ~axes.cramped] < STRIDE**-2
    fading = (apart @ shares[~flat & (lengths > GENTLE)].T < STRIDE**-2).any()
    cancels = STRIDE * NUDGE * gauge.size > rise or _swamped(here, gauge.units)
    return bool(noisy or fading or cancels)

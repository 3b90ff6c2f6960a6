"""Whether the reader's gradient and proximal step agree with their values."""

import math

import numpy as np

from fo._numbers import Array, inner, p_norm
from fo.penalties import Penalty
from fo.solvers.constants import DIGIT, MARGIN, NOISE, NUDGE, ROUGH, SAFETY, SPANS, STRIDE
from fo.solvers.oracle import Point
from fo.solvers.steps import separable


def wrong_slope(a: Point, b: Point, tol: float) -> tuple[float, float] | None:
    """Return the slopes that grad and f give midway from a to b, if they clearly differ.

    For a convex f the true slope lies between the backward and the forward difference, even at a
    corner. So their spread is a margin that needs no guess at the curvature.
    """
    mid, length = a.towards(b, 0.5), p_norm(b.x - a.x)
    if not (length and mid.defined):
        return None
    estimates, before = [], math.nan
    claimed = inner(mid.g, (b.x - a.x) / length)
    rounding = MARGIN * NUDGE * (abs(mid.f) + inner(abs(mid.g), abs(mid.x)))
    for share in SPANS:
        h = share * length / 2
        forward = (mid.towards(b, share).f - mid.f) / h
        backward = (mid.f - mid.towards(a, share).f) / h
        slope = (forward + backward) / 2
        if abs(claimed - slope) <= tol * abs(claimed):
            return None
        margin = abs(forward - backward) + SAFETY * abs(slope - before) + rounding / h
        # Single precision makes any function look flat from close by.
        if math.isfinite(margin) and (forward or backward or not before):
            estimates.append((margin, slope))
        before = slope if slope or math.isnan(before) else before
    margin, slope = min(estimates, default=(math.inf, 0.0))
    return (claimed, slope) if abs(claimed - slope) > SAFETY * margin else None


def _beaten(h: Penalty, v: Array, t: float) -> bool:
    """Return whether a point on the line through v and prox(v, t) does clearly better than it."""
    p = np.array(h.prox(v.copy(), t))
    line = (p + share * (v - p) for share in (0, -1 / DIGIT, 1 / DIGIT))
    cost, *rivals = (t * h.value(u) + inner(u - v, u - v) / 2 for u in line)
    return min(rivals) < cost - inner(p - v, p - v) / STRIDE - NOISE * abs(cost)


def wrong_gradient(here: Point, units: Array) -> bool:
    """Try the gradient downhill and at random."""
    size, root = p_norm(units * here.x), math.sqrt(abs(here.f))
    project, far = here.oracle.project, ROUGH * (size or root or 1.0)

    def wrong(v: Array, length: float) -> bool:
        there = project(here.x - length / (p_norm(v) or 1.0) * v / units)
        return wrong_slope(here, here.oracle.at(there), ROUGH) is not None

    ways = here.g / units, np.random.default_rng(0).standard_normal(units.shape)
    # A formula may lose its digits far away and be right here, so a mismatch must show nearby too.
    nearby = min(far, root + NOISE * size) or far
    return any(wrong(v, far) and wrong(v, nearby) for v in ways)


def wrong_prox(here: Point, units: Array) -> bool:
    """Try the penalty's prox with a step of each order of magnitude, within STRIDE of the usual."""
    problem, digits = here.oracle.problem, round(math.log10(STRIDE))
    sizes = [DIGIT**k / float(units.max() ** 2) for k in range(-digits, digits + 1)]
    if problem.penalty is None or separable(problem):
        return False
    return any(_beaten(problem.penalty, here.x - t * here.g, t) for t in sizes)

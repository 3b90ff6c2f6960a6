"""Proven bounds on a point's error, each from a model that lies below the objective."""

import math

import numpy as np

from fo._numbers import Array, inner
from fo.penalties import L1, shrink
from fo.problem import Deferred, Estimate, borrowed, proximal_step
from fo.problems.curvature import SMALL, least_eigenvalue
from fo.problems.fits import Fit
from fo.solvers.constants import (
    DIGIT,
    MANY,
    NUDGE,
    REFINE,
    RETREAT,
    SAFETY,
    SETTLED,
    STREAK,
)
from fo.solvers.oracle import Point
from fo.solvers.steps import Steps, separable


def certificate(here: Point) -> float | None:
    """Return the best of the bounds that apply, with an allowance for rounding."""
    gaps = _linear_gap(here), _quadratic_gap(here), _duality_gap(here)
    if not (found := [max(gap, 0.0) for gap in gaps if math.isfinite(gap)]):
        return None
    terms = abs(here.f) + abs(here.objective - here.f) + inner(abs(here.g), abs(here.x))
    if model := here.oracle.model:
        terms += model.rounding(here.x, here.image)
    elif not np.array_equal(here.oracle.at(here.x).g, here.g):  # a noisy gradient is no tangent
        return None
    return min(found) + SAFETY * NUDGE * terms


def polished(here: Point, tol: float, size: float) -> Point | None:
    """Return a point whose gap is within tol, or is rounding error, if mirror steps find one.

    Under entropy a tiny weight has a steep slope unless it is right in proportion, and accelerated
    steps do not see to that.
    """

    def goal(at: Point) -> float:
        return tol * min(abs(at.objective), size) + DIGIT * NUDGE * inner(abs(at.g), at.x)

    geometry, gap, misses = here.oracle.problem.geometry, _linear_gap(here), 0
    length = 1 / abs(here.g).max()
    for _ in range(MANY):
        if misses == STREAK or not gap > goal(here):
            break
        trial = here.oracle.at(geometry.mirror_step(here.x, length * here.g))
        if trial.defined and (new := _linear_gap(trial)) < gap:
            here, gap, misses, length = trial, new, 0, SETTLED * length
        else:
            misses, length = misses + 1, length / RETREAT
    return here if gap <= goal(here) and certificate(here) is not None else None


def _linear_gap(here: Point) -> float:
    """Return how far the tangent falls over the set, if the set is bounded."""
    Q = here.oracle.problem.geometry.constraint
    if Q is None or not hasattr(Q, "linear_minimizer") or math.isinf(Q.diameter(here.x.size)):
        return math.inf
    return inner(here.g, here.x - Q.linear_minimizer(here.g))


def _quadratic_gap(here: Point) -> float:
    """Return how far the bowl of strong convexity, with the penalty, falls over the set."""
    problem, x, g = here.oracle.problem, here.x, here.g
    h, stated = problem.penalty, problem._constants["strong_convexity"]
    mu = stated.proven() if isinstance(stated, Deferred) else stated
    if np.min(mu) == 0 or isinstance(mu, Estimate) or borrowed(problem, "strong_convexity", x):
        return math.inf
    if mu is stated:  # in the geometry's own norm
        u = proximal_step(problem, x, g, mu)
        distance = math.sqrt(mu) * problem.geometry.norm(x - u)
    else:
        steps = Steps(problem, np.sqrt(mu if separable(problem) else np.min(mu)))
        u = steps.step(x, g, 1.0)
        distance = steps.norm(x - u)
    return inner(g, x - u) - distance / 2 * distance + (0 if h is None else h.value(x) - h.value(u))


def _duality_gap(here: Point) -> float:
    """Return how far a fit lies above the model with one tangent, of slope θᵢ, for each loss."""
    fit, problem, x = here.oracle.model, here.oracle.problem, here.x
    if not (isinstance(fit, Fit) and separable(problem) and problem.geometry.constraint is None):
        return math.inf
    weight = np.broadcast_to(problem.penalty.weight if type(problem.penalty) is L1 else 0, x.shape)
    theta, pull = fit.loss.slope(here.image, fit.b), here.g - fit.l2 * x
    if (free := np.flatnonzero((weight == 0) & (fit.l2 == 0))).size:
        if free.size > SMALL:
            return math.inf
        theta = _balanced(fit.columns(free), here.image, theta)
        pull = fit.A.transposed_times(theta)
        pull[free] = 0
    # Where only the weight holds a variable, the model has a minimum only if the pull is weaker.
    scale = 1 / np.max(abs(pull) / weight, where=(weight > 0) & (fit.l2 == 0), initial=1.0)
    excess = shrink(scale * pull, weight)
    fall = np.sum(excess**2 / (2 * fit.l2), where=fit.l2 > 0)
    rest = inner(x, scale * pull + fit.l2 * x / 2) + inner(weight, abs(x)) + fall
    gap = fit.loss.above_tangent(here.image, fit.b, scale * theta).sum() + rest
    return float(np.minimum(gap, here.objective))  # which is the gap for θ = 0


def _balanced(free: Fit, Ax: Array, theta: Array) -> Array:
    """Return slopes near θ that pull on no free variable. They are NaN if none can be trusted."""
    bend = free.loss.bend(Ax, free.b)
    table = free.A.gram(bend)
    if not (table.diagonal().min() > 0 and least_eigenvalue(table) > 0):
        return theta * np.nan
    units = np.sqrt(table.diagonal())
    for _ in range(REFINE):  # each pass leaves a thousandth of the last one's rounding error
        pull = free.A.transposed_times(theta) / units
        move = np.linalg.solve(table / units / units[:, None], pull) / units
        theta = theta - bend * free.A.times(move)
    return theta

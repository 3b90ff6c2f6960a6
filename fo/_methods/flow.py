"""The accelerated dynamics in continuous time."""

from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fo._methods.contract import Diverged, Scope, same_shape, starting_point
from fo._numbers import Array, as_array, p_norm, positive
from fo._problem import Problem

_SCOPE = Scope(("mirror_map",), ("constraint", "any_norm"))
_ACCURACY, _MOST_GRADIENTS = 1e-10, 500_000


class Flow(NamedTuple):
    """Row i of each array belongs to `times[i]`."""

    times: Array
    alpha: Array
    x: Array
    z: Array
    values: Array


def mirror_flow(
    problem: Problem,
    x0: ArrayLike,
    times: ArrayLike,
    *,
    alpha: Callable[[float], float] = lambda t: t**2,
) -> Flow:
    """Follow accelerated mirror descent in continuous time, for a smooth convex f.

    Rule, from x = `x0` and z = ∇ψ(x₀) at `times[0]`, for a positive and increasing α(t)::

        dz/dt = −α′(t)·∇f(x)
        dx/dt = α′(t)·(∇ψ*(z) − x)/α(t)

    The error at time t is at most (α(t₀)·(f(x₀) − f*) + V_x₀(x*))/α(t). SciPy integrates the
    equations with a relative tolerance of 1e-10. The result has `times`, `alpha`, `x`, `z` and
    `values`, with one row for each time.

    Reference: AXGD, (5) and Lemma 8.
    """
    from scipy.integrate import solve_ivp

    start, moments = starting_point(problem, x0), as_array("times", times)
    _SCOPE.admit("mirror_flow", problem, start)
    if moments.ndim != 1 or moments.size < 2 or (np.diff(moments) <= 0).any():
        raise ValueError("times must be an increasing list of two numbers or more")
    clock = np.array([positive(f"alpha({t:g})", alpha(t)) for t in moments])
    if (np.diff(clock) <= 0).any():
        raise ValueError("alpha must increase with time")
    geometry, calls, ticks = problem.geometry, count(), np.log(clock / clock[0])

    # With ln α as the clock, neither α′ nor the scale of f enters.
    def velocity(tick: float, state: Array) -> Array:
        x, z = state.reshape(2, *start.shape)
        g = same_shape("the gradient", problem.grad(x), start)
        if not np.isfinite(g).all():
            raise Diverged("the gradient", max(int(np.searchsorted(ticks, tick)), 1))
        if next(calls) > _MOST_GRADIENTS:
            raise ValueError("the flow is too costly: f must be smooth, and α should grow less")
        return np.ravel([geometry.to_primal(z) - x, -clock[0] * np.exp(tick) * g])

    first = np.ravel([start, geometry.to_dual(start)])
    size = p_norm(first, np.inf) or p_norm(velocity(0.0, first), np.inf) or 1.0
    with np.errstate(all="ignore"):
        path = solve_ivp(
            velocity, (0, ticks[-1]), first, "DOP853", ticks, rtol=_ACCURACY, atol=_ACCURACY * size
        )
    if not path.success:
        raise Diverged("the flow", len(path.t))
    x, z = np.moveaxis(path.y.T.reshape(-1, 2, *start.shape), 1, 0)
    return Flow(moments, clock, x, z, np.array([problem.objective(point) for point in x]))

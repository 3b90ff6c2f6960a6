"""Three ways to discretise the accelerated dynamics, after Diakonikolas and Orecchia.

Throughout, v is the paper's ∇ψ*, which maps the dual point z to the set. z is never projected.
"""

import sys
from collections.abc import Iterator
from itertools import count
from math import ceil, sqrt
from typing import NamedTuple

from fo._methods.contract import declares
from fo._methods.weights import Weights, weights_for
from fo._numbers import Array, p_norm
from fo._problem import Problem

_ANYWHERE = ("constraint", "any_norm")


class Explicit(NamedTuple):
    x: Array
    x_hat: Array
    z: Array
    A: float
    output: Array


class Corrected(NamedTuple):
    """The hatted points are those that led to this x and z."""

    x: Array
    x_hat: Array
    z: Array
    z_hat: Array
    A: float
    output: Array


class Implicit(NamedTuple):
    x: Array
    z: Array
    A: float
    output: Array


@declares(needs=("smoothness", "mirror_map"), handles=_ANYWHERE)
def agd(problem: Problem, x0: Array, *, weights: Weights | None = None) -> Iterator[Explicit]:
    """Accelerated gradient descent as a forward Euler step plus a gradient step, in any geometry.

    Rule, from z = ∇ψ(x₀) and A = 0, with a = `weights(k)` for k = 1, 2, …::

        A ← A + a, and t = a/A
        x ← (1 − t)·x̂ + t·∇ψ*(z)
        z ← z − a∇f(x)
        x̂ ← Grad(x)

    The output is x̂. For an L-smooth convex f and a²/A ≤ σ/L, its error is at most V_x₀(x*)/A.
    The default weights are `smooth_weights`, with A = σk(k + 3)/(4L).

    Reference: AXGD, (1).
    """
    L, v, Grad = problem.smoothness, problem.geometry.to_primal, problem.geometry.gradient_step
    x, x_hat, z, A = x0, x0, problem.geometry.to_dual(x0), 0.0
    yield Explicit(x, x_hat, z, A, output=x_hat)
    for a in map(weights_for(problem, weights), count(1)):
        A, t = A + a, a / (A + a)
        x = (1 - t) * x_hat + t * v(z)
        g = problem.grad(x)
        z = z - a * g
        x_hat = Grad(x, g, L)
        yield Explicit(x, x_hat, z, A, output=x_hat)


@declares(needs=("mirror_map",), handles=_ANYWHERE)
def axgd(problem: Problem, x0: Array, *, weights: Weights | None = None) -> Iterator[Corrected]:
    """Accelerated extra-gradient descent: predict, then correct. Two gradients an iteration.

    Rule, from z = ∇ψ(x₀) and A = 0, with a = `weights(k)` for k = 1, 2, …::

        A ← A + a, and t = a/A
        x̂ ← (1 − t)·x + t·∇ψ*(z)
        ẑ ← z − a∇f(x̂)
        x ← (1 − t)·x + t·∇ψ*(ẑ)
        z ← z − a∇f(x)

    The output is x. For an L-smooth convex f and a²/A ≤ σ/L, its error is at most V_x₀(x*)/A.
    The default weights are `smooth_weights`. See also `holder_weights` and `lipschitz_weights`.

    Reference: AXGD, (2) and Theorems 11, 13 and 14.
    """
    v, weight = problem.geometry.to_primal, weights_for(problem, weights)
    x, z, A = x0, problem.geometry.to_dual(x0), 0.0
    yield Corrected(x, x, z, z, A, output=x)
    for a in map(weight, count(1)):
        A, t = A + a, a / (A + a)
        x_hat = (1 - t) * x + t * v(z)
        z_hat = z - a * problem.grad(x_hat)
        x = (1 - t) * x + t * v(z_hat)
        z = z - a * problem.grad(x)
        yield Corrected(x, x_hat, z, z_hat, A, output=x)


@declares(needs=("smoothness", "mirror_map"), handles=_ANYWHERE)
def implicit_euler(
    problem: Problem, x0: Array, *, weights: Weights | None = None
) -> Iterator[Implicit]:
    """The backward Euler step that `axgd` approximates. Each costs dozens of gradients or more.

    Rule, with A and t as in `axgd`. The two equations are solved together, to rounding error::

        z⁺ = z − a∇f(x⁺)
        x⁺ = (1 − t)·x + t·∇ψ*(z⁺)

    The output is x. For a convex f, its error is at most V_x₀(x*)/A whatever the weights are.
    The smoothness serves only to solve the equations.

    Reference: AXGD, (8).

    Departure: it starts as `axgd` does. As we read our copy, the printed condition on the first
    point is met only by a minimiser.
    """
    x, z, A = x0, problem.geometry.to_dual(x0), 0.0
    yield Implicit(x, z, A, output=x)
    for a in map(weights_for(problem, weights), count(1)):
        A, t = A + a, a / (A + a)
        z = _solve_for_z(problem, x, z, a, t)
        x = (1 - t) * x + t * problem.geometry.to_primal(z)
        yield Implicit(x, z, A, output=x)


def _solve_for_z(problem: Problem, x: Array, z: Array, a: float, t: float) -> Array:
    """Solve ζ = z − a∇f((1 − t)x + t·v(ζ)), for which plain iteration can cycle.

    The equation says that u = v(ζ) minimises (a/t)·f((1 − t)x + tu) + ψ(u) − ⟨z, u⟩. That is
    strongly convex, so an accelerated iteration shrinks its error by 1 − θ in every pass.
    """
    v, L = problem.geometry.to_primal, problem.smoothness
    theta = 2 / (1 + sqrt(1 + 4 * a * t * L / problem.geometry.modulus))
    zeta = z
    u = mean = v(z)
    for _ in range(ceil(100 / theta)):
        query = (1 - t) * x + t * ((1 - theta) * mean + theta * u)
        residual = z - a * problem.grad(query) - zeta
        size = p_norm(z) + p_norm(zeta) + a * L * (p_norm(x) + t * p_norm(u))
        miss = p_norm(residual) + a * t * L * p_norm(mean - u)
        if miss <= 2 * sys.float_info.epsilon * size:
            return zeta
        zeta = zeta + theta * residual
        u = v(zeta)
        mean = (1 - theta) * mean + theta * u
    if not miss <= 1e-8 * max(size, 1e-6 * a * L):
        raise FloatingPointError(
            "implicit_euler could not solve its equation. "
            "Most likely smoothness is too small, or the gradient is noisy or wrong"
        )
    return zeta

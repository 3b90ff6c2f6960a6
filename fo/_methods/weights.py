"""The weights a₁, a₂, … of the accelerated extra-gradient method, one family for each theorem."""

from collections.abc import Callable
from math import sqrt
from typing import TypeAlias

from fo._methods.contract import Scope, Step
from fo._numbers import positive, whole
from fo._problem import Problem

Weights: TypeAlias = Callable[[int], float]


def smooth_weights(problem: Problem) -> Weights:
    """Return aₖ = σ(k + 1)/(2L), for an L-smooth f. These are the default `weights`.

    Reference: AXGD, Theorem 11.
    """
    Scope(("smoothness", "mirror_map")).require("the default choice of weights", problem)
    sigma, L = problem.geometry.modulus, problem.smoothness
    return lambda k: sigma * (k + 1) / (2 * L)


def holder_weights(
    problem: Problem, nu: float, constant: float, distance: float, *, horizon: int | None = None
) -> Weights:
    """Return the weights for ‖∇f(x) − ∇f(y)‖ ≤ `constant`·‖x − y‖^ν, with 0 < ν ≤ 1.

    With Lν = `constant`, p = (1 + 3ν)/2 and any D = `distance`, best near ‖x₀ − x*‖::

        aₖ = 2^(−ν)·(σ/Lν)·D^(1−ν)·k^(p−1)

    They give `axgd` an error of order ln(k)/k^p. If you give the number of steps K as `horizon`,
    then k·K^(p−2) replaces k^(p−1), and the logarithm is gone at step K.

    Reference: AXGD, Theorem 13.

    Departure: as we read our copy, the theorem has 2^((3ν(ν+1)−1)/2) for 2^(−ν), which is too
    large for its bound. Any function of k can be given as `weights`, that one included.
    """
    Scope(("mirror_map",)).require("holder_weights", problem)
    if positive("nu", nu) > 1:
        raise ValueError(f"nu must be at most 1, not {nu!r}")
    p, D = (1 + 3 * nu) / 2, positive("distance", distance)
    c = 2**-nu * problem.geometry.modulus / positive("constant", constant) * D ** (1 - nu)
    if horizon is None:
        return lambda k: c * k ** (p - 1)
    K = whole("horizon", horizon, least=1)
    return lambda k: c * k * K ** (p - 2)


def lipschitz_weights(problem: Problem, theta: float) -> Weights:
    """Return aₖ = √(σΘ/k)/(2√2·G), for a G-Lipschitz f and Θ = `theta` ≥ V_x₀(x*).

    They give `axgd` an error of at most 8(2 + ln k)·G·√(Θ/(σk)).

    Reference: AXGD, Theorem 14.
    """
    Scope(("lipschitz", "mirror_map")).require("lipschitz_weights", problem)
    sigma, G, theta = problem.geometry.modulus, problem.lipschitz, positive("theta", theta)
    return lambda k: sqrt(sigma * theta / k) / (2 * sqrt(2) * G)


def weights_for(problem: Problem, weights: Step | None) -> Weights:
    """Return the weights that were given, checked, or else the default ones."""
    if weights is None:
        return smooth_weights(problem)
    return lambda k: positive(f"weights({k})", weights(k) if callable(weights) else weights)

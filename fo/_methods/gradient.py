"""Methods that make primal progress: each step lowers an upper model of f."""

from collections.abc import Iterator
from typing import NamedTuple

from fo._methods.contract import declares
from fo._numbers import Array
from fo._problem import Problem


class State(NamedTuple):
    x: Array
    output: Array


@declares(needs=("smoothness",), handles=("constraint", "any_norm"))
def gradient_descent(problem: Problem, x0: Array) -> Iterator[State]:
    """Gradient descent for an L-smooth convex f, in any geometry.

    Rule::

        x ← Grad(x) = argmin over y in Q of ⟨∇f(x), y − x⟩ + (L/2)‖y − x‖²

    The output is x. Without a constraint its error after k steps is at most 2LR²/k, where R is
    the radius of the first level set. In the Euclidean geometry, on a set too, it is at most
    L‖x₀ − x*‖²/(2k).

    Reference: LC, Definition 2.1 and Fact B.1; BG, (3.3), (3.10) and (4.10).
    """
    L, Grad = problem.smoothness, problem.geometry.gradient_step
    x = x0
    while True:
        yield State(x, output=x)
        x = Grad(x, problem.grad(x), L)

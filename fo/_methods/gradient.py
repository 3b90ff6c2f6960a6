"""Methods that make primal progress: each step lowers an upper model of f."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from fo._methods.contract import Step, declares, schedule
from fo._numbers import Array
from fo._problem import Problem


class State(NamedTuple):
    x: Array
    output: Array


class VertexState(NamedTuple):
    x: Array
    y: Array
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


@declares(needs=("bounded_set",), handles=("constraint",))
def frank_wolfe(
    problem: Problem, x0: Array, *, step: Step = lambda t: 2 / (t + 2)
) -> Iterator[VertexState]:
    """The Frank–Wolfe method for a β-smooth convex f on a bounded set K. It never projects.

    Rule, with η = `step`, by default 2/(t + 2) for t = 0, 1, …::

        y ← argmin over y in K of ⟨∇f(x), y⟩
        x ← (1 − η)x + ηy

    The output is x. Its error after k steps is at most 2βD²/(k + 1), for K of diameter D.

    Reference: BG, (3.13) and Theorems 3.6 and 3.7.

    Departure: Theorem 3.7 prints η = 2/(t + 1), whose first step leaves the set. Give that as
    `step` to see it.
    """
    eta, K = schedule(step), problem.geometry.constraint
    assert K is not None
    x = y = x0
    for t in count():
        yield VertexState(x, y, output=x)
        y = K.linear_minimizer(problem.grad(x))
        x = (1 - eta(t)) * x + eta(t) * y

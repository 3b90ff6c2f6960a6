"""Lee's gradient mapping for f + h, and the methods that use it in place of a gradient.

Here h is the problem's penalty, or the indicator of its set.
"""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from numpy.typing import ArrayLike

from fo._methods.contract import Scope, declares, same_shape
from fo._methods.gradient import State
from fo._numbers import Array, as_array, positive
from fo._problem import Problem

COMPOSITE = ("constraint", "penalty")


class MappedState(NamedTuple):
    x: Array
    p: Array
    output: Array


def mapping(problem: Problem, x: Array, gamma: float) -> tuple[Array, Array]:
    """Return the gradient step p and the gradient mapping g."""
    p = problem.geometry.gradient_step(x, problem.grad(x), gamma)
    if problem.penalty is not None:
        p = problem.penalty.prox(p, 1 / gamma)
    return p, gamma * (x - p)


def gradient_mapping(
    problem: Problem, x: ArrayLike, gamma: float | None = None
) -> tuple[Array, Array]:
    """Return the gradient step p and the gradient mapping g at x, in the Euclidean geometry.

    Definition, with h the penalty or the indicator of the set, and γ = β unless given::

        p = argmin over y of ⟨∇f(x), y − x⟩ + (γ/2)‖y − x‖² + h(y)
        g = γ(x − p)

    The point x need not lie in the set. If h = 0, then g is the gradient.

    Reference: Lee, Definition 7.1.1.
    """
    point = as_array("x", x)
    needs = ("smoothness",) if gamma is None else ()
    Scope(needs, COMPOSITE).admit("gradient_mapping", problem, point)
    gradient = same_shape("the gradient", problem.grad(point), point)
    gamma = problem.smoothness if gamma is None else positive("gamma", gamma)
    return mapping(problem.replace(grad=lambda _: gradient), point, gamma)


@declares(needs=("smoothness",), handles=COMPOSITE)
def proximal_gradient(problem: Problem, x0: Array) -> Iterator[State]:
    """Gradient descent on f + h, for a β-smooth convex f and a convex h.

    Rule::

        x ← p_x

    The output is x. Its error after k ≥ 1 steps is at most 2βR²/(k + 4), where R is the radius of
    the first level set.

    Reference: Lee, Theorem 7.2.1, which counts the start as x₁. Its bound can fail there.
    """
    beta = problem.smoothness
    x = x0
    while True:
        yield State(x, output=x)
        x, _ = mapping(problem, x, beta)


@declares(needs=("smoothness", "strong_convexity"), handles=COMPOSITE)
def mapping_mirror_descent(
    problem: Problem, x0: Array, *, project: bool = False
) -> Iterator[MappedState]:
    """Lee's mirror descent on f + h, for an α-strongly convex and β-smooth f.

    Rule, from x₁ = `x0`, for k = 1, 2, …::

        x ← x − g_x/(αk), and then onto the set if `project`

    The output after k steps is the mean of the k points p_x. Its error is at most
    Σᵢ ‖gᵢ‖²/(2αik). With `project`, and f G-Lipschitz on the set, that is at most G²Hₖ/(2αk).

    Reference: Lee, (7.3) and Theorem 7.3.2. The printed rule does not project, so x can leave the
    region where G is valid.
    """
    alpha, beta = problem.strong_convexity, problem.smoothness
    x = p = mean = x0
    for k in count(1):
        yield MappedState(x, p, output=mean)
        p, g = mapping(problem, x, beta)
        x = x - g / (alpha * k)
        x = problem.geometry.to_primal(x) if project else x
        mean = ((k - 1) * mean + p) / k


@declares(needs=("smoothness", "strong_convexity"), handles=COMPOSITE)
def weighted_mapping_mirror_descent(
    problem: Problem, x0: Array, *, project: bool = False
) -> Iterator[MappedState]:
    """`mapping_mirror_descent` with the steps and weights that remove its logarithm.

    Rule, from x₁ = `x0`, for k = 1, 2, …::

        x ← x − 2g_x/(α(k + 1)), and then onto the set if `project`

    The output after k steps is the mean of the points p_x, with weight i on the i-th. Its error
    is at most 2·max ‖gᵢ‖²/(α(k + 1)).

    Reference: a solution of Lee, Exercise 7.3.3.
    """
    alpha, beta = problem.strong_convexity, problem.smoothness
    x = p = mean = x0
    for k in count(1):
        yield MappedState(x, p, output=mean)
        p, g = mapping(problem, x, beta)
        x = x - 2 * g / (alpha * (k + 1))
        x = problem.geometry.to_primal(x) if project else x
        mean = ((k - 1) * mean + 2 * p) / (k + 1)

"""Methods that make dual progress: each step adds a lower model of f."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from fo._methods.contract import Step, declares, same_shape, schedule
from fo._methods.gradient import State
from fo._numbers import Array
from fo._problem import Problem


class DualState(NamedTuple):
    x: Array
    z: Array
    output: Array


@declares(needs=("mirror_map",), handles=("constraint", "any_norm"))
def mirror_descent(problem: Problem, x0: Array, *, step: Step) -> Iterator[State]:
    """Mirror descent for a convex f. In the Euclidean geometry it is projected subgradient descent.

    Rule, with `step` a number or a function of k = 0, 1, …::

        x ← Mirr_x(step·∂f(x)) = argmin over y in Q of V_x(y) + ⟨step·∂f(x), y − x⟩

    The output after k steps is the mean of the k points queried. If f is G-Lipschitz and
    Θ ≥ V_x₀(x*), then T steps of length √(2σΘ/T)/G leave an error of at most G√(2Θ/(σT)).

    Reference: LC, Definition 2.3 and (2.4); BG, (2.1), (2.8), (2.12) and (4.5); L24, (24.3).
    """
    alpha, Mirr = schedule(step), problem.geometry.mirror_step
    x = mean = x0
    for k in count():
        yield State(x, output=mean)
        mean = (k * mean + x) / (k + 1)
        x = Mirr(x, alpha(k) * problem.grad(x))


@declares(needs=("mirror_map",), handles=("constraint", "any_norm"))
def dual_averaging(
    problem: Problem, x0: Array, *, step: Step, centre: Array | None = None
) -> Iterator[DualState]:
    """Dual averaging for a convex f: add up the gradients, and map the sum back to the set.

    Rule, from z = ∇w(centre), with `step` a number or a function of k = 0, 1, …::

        z ← z − step·∂f(x)
        x ← argmin over y in Q of w(y) − ⟨z, y⟩

    The output and its guarantee are those of `mirror_descent`.

    Reference: LC, (A.2) and Appendix A.4.

    Departure: the regulariser is centred at the start unless `centre` is given, which footnote 21
    allows. For (A.2) as printed, give the point where ∇w = 0, and start at the minimiser of w.
    """
    alpha, geometry = schedule(step), problem.geometry
    x = mean = x0
    z = geometry.to_dual(x0 if centre is None else same_shape("centre", centre, x0))
    for k in count():
        yield DualState(x, z, output=mean)
        mean = (k * mean + x) / (k + 1)
        z = z - alpha(k) * problem.grad(x)
        x = geometry.to_primal(z)

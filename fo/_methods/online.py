"""Online convex optimization: the function changes in every round."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from fo._geometry import Euclidean, Geometry
from fo._methods.contract import Diverged, Scope, Step, same_shape, schedule, starting_point
from fo._numbers import Array, as_array, inner, whole
from fo._problem import Problem

Loss: TypeAlias = Problem | ArrayLike
Losses: TypeAlias = Sequence[Loss] | Array | Callable[[int, Array], Loss]


class Rounds(NamedTuple):
    """`x` has one row more than the others: the point that would be played next."""

    x: Array
    losses: Array
    gradients: Array
    regret: Array | None


def as_loss(loss: Any, x: Array) -> Problem:
    """Return a round's loss as a problem. An array ℓ stands for ⟨ℓ, x⟩."""
    if isinstance(loss, Problem):
        return loss
    slope = same_shape("a linear loss", as_array("a linear loss", loss), x)
    return Problem(lambda u: inner(slope, u), lambda u: slope)


def as_adversary(losses: Any, rounds: int | None) -> tuple[Callable[[int, Array], Loss], int]:
    """Return losses of either form as a function of the round and the play, and their number."""
    if callable(losses):
        return losses, whole("rounds", rounds, least=1)
    listed = list(np.asarray(losses) if hasattr(losses, "shape") else losses)
    T = len(listed) if rounds is None else whole("rounds", rounds, least=1)
    if not 0 < T <= len(listed):
        raise ValueError(f"there are {len(listed)} losses, too few for {max(T, 1)} rounds")
    return lambda t, x: listed[t], T


def online_mirror_descent(
    losses: Losses,
    x0: ArrayLike,
    step: Step,
    *,
    geometry: Geometry | None = None,
    rounds: int | None = None,
    comparator: ArrayLike | None = None,
) -> Rounds:
    """Mirror descent against convex losses, each revealed after the play. Euclidean by default.

    Rule, with η = `step`, a number or a function of t = 0, 1, …::

        play x, pay f_t(x), and then x ← Mirr_x(η·∇f_t(x))

    A loss is a `Problem`, or an array ℓ for ⟨ℓ, x⟩. `losses` is a list of them, or an adversary
    `losses(t, x)` that returns one; then give `rounds` too. The result has the points `x`, the
    `losses` paid and the `gradients`. Given a `comparator` u, it also has the cumulative `regret`
    to u, which for a constant step is at most V_x₀(u)/η + ηΣ‖∇f_t‖²/(2σ).

    Reference: BG, (2.1), (2.8), (2.12) and (4.5), with Theorems 2.1, 2.3 and 4.2.
    """
    arena = Problem(np.sum, np.ones_like, geometry=geometry or Euclidean())
    x, eta = starting_point(arena, x0), schedule(step)
    Scope(("mirror_map",)).require("online_mirror_descent", arena)
    u = (
        None
        if comparator is None
        else same_shape("comparator", as_array("comparator", comparator), x)
    )
    adversary, T = as_adversary(losses, rounds)
    points, paid, gradients, rival = [x], [], [], []
    for t in range(T):
        loss = as_loss(adversary(t, x.copy()), x)
        if loss.penalty is not None or loss.geometry not in (Euclidean(), arena.geometry):
            raise ValueError(
                f"the loss of round {t} has a penalty or a geometry that would be ignored: "
                "fold a penalty into f and grad, and give the geometry as geometry=..."
            )
        with np.errstate(all="ignore"):
            paid.append(loss.objective(x))
            rival.append(0.0 if u is None else loss.objective(u))
            gradients.append(same_shape("the gradient", loss.grad(x), x).copy())
            x = arena.geometry.mirror_step(x, eta(t) * gradients[-1])
        if not (np.isfinite(gradients[-1]).all() and np.isfinite(x).all()):
            raise Diverged("the gradient or the iterate", t + 1)
        points.append(x)
    regret = None if u is None else np.cumsum(np.subtract(paid, rival))
    return Rounds(np.array(points), np.array(paid), np.array(gradients), regret)

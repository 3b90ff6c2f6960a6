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


class _Referee:
    """Checks the input of an online game, reveals each loss, and keeps the score."""

    def __init__(
        self, losses: Losses, x0: ArrayLike, geometry: Geometry, rounds: int | None, u: Any
    ) -> None:
        arena = Problem(np.sum, np.ones_like, geometry=geometry)
        Scope(("mirror_map",)).require("online_mirror_descent", arena)
        self.geometry, self.x0 = geometry, starting_point(arena, x0)
        self._adversary, self.T = as_adversary(losses, rounds)
        self._u = u if u is None else same_shape("comparator", as_array("comparator", u), self.x0)
        self._rows: list[tuple[Array, float, Array, float]] = []

    def play(self, t: int, x: Array) -> Array:
        if not np.isfinite(x).all():
            raise Diverged("the iterate x", t)
        loss = as_loss(self._adversary(t, x.copy()), x)
        if loss.penalty is not None or loss.geometry not in (Euclidean(), self.geometry):
            raise ValueError(
                f"the loss of round {t} has a penalty or a geometry that would be ignored: "
                "fold a penalty into f and grad, and give the geometry as geometry=..."
            )
        with np.errstate(all="ignore"):
            g = same_shape("the gradient", loss.grad(x), x).copy()
            rival = 0.0 if self._u is None else loss.objective(self._u)
            self._rows.append((x, loss.objective(x), g, rival))
        if not np.isfinite(g).all():
            raise Diverged("the gradient", t + 1)
        return g

    def result(self, x: Array) -> Rounds:
        if not np.isfinite(x).all():
            raise Diverged("the iterate x", self.T)
        plays, paid, gradients, rival = map(np.array, zip(*self._rows, strict=True))
        regret = None if self._u is None else np.cumsum(paid - rival)
        return Rounds(np.array([*plays, x]), paid, gradients, regret)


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
    game = _Referee(losses, x0, geometry or Euclidean(), rounds, comparator)
    eta, Mirr = schedule(step), game.geometry.mirror_step
    x = game.x0
    for t in range(game.T):
        g = game.play(t, x)  # pays f_t(x), and returns its gradient
        x = Mirr(x, eta(t) * g)
    return game.result(x)

"""Prediction with expert advice: weights on n experts, against losses seen after each play."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from fo._methods.contract import Step, same_shape, schedule
from fo._numbers import Array, as_array, softmax, whole

Adversary: TypeAlias = Callable[[int, Array], ArrayLike]


class Game(NamedTuple):
    """The weights played in each round, and the regret so far after each round."""

    plays: Array
    regret: Array


def hedge(
    losses: ArrayLike | Adversary,
    step: Step,
    *,
    rounds: int | None = None,
    experts: int | None = None,
) -> Game:
    """The Hedge rule, which is mirror descent with entropy on linear losses.

    Rule, from uniform weights::

        xᵢ ← xᵢ·exp(−step·ℓᵢ), then rescale to sum to one

    `losses` is a T×n array. Or it is an adversary `losses(t, play)` that returns the n losses of
    round t = 0, 1, …; then give `rounds` and `experts` too. The result has `plays` (T×n) and
    `regret` (T): the loss so far, less that of the expert who is best so far.

    If no loss exceeds ρ in size, a constant step has mean regret at most step·ρ²/2 + ln n/(step·T).

    Reference: LC, Appendix A.2; BG, Section 4.1.4, whose closed form lacks the factor −η.
    """
    return _play(lambda charge: -charge, losses, step, rounds, experts)


def multiplicative_weights(
    losses: ArrayLike | Adversary,
    step: Step,
    *,
    rounds: int | None = None,
    experts: int | None = None,
) -> Game:
    """The linear variant of `hedge`, with the same arguments and result.

    Rule, from uniform weights::

        xᵢ ← xᵢ·(1 − step·ℓᵢ), then rescale to sum to one

    If no loss exceeds ρ in size and step·ρ ≤ 1/2, a constant step has mean regret at most
    step·ρ² + ln n/(step·T). A step that would make a weight negative is refused.

    Reference: LC, footnote 19.
    """

    def log_factor(charge: Array) -> Array:
        if charge.max() > 1:
            raise ValueError(
                f"step × loss reached {charge.max():g}, which makes a weight negative: "
                "take a smaller step, or use fo.hedge"
            )
        with np.errstate(divide="ignore"):
            return np.log1p(-charge)

    return _play(log_factor, losses, step, rounds, experts)


def _adversary(
    losses: ArrayLike | Adversary, rounds: int | None, experts: int | None
) -> tuple[Adversary, int, int]:
    if callable(losses):
        return losses, whole("rounds", rounds, least=1), whole("experts", experts, least=1)
    table = as_array("losses", losses)
    if table.ndim != 2:
        raise ValueError(f"losses must have one row for each round, not shape {table.shape}")
    T, n = table.shape
    if rounds not in (None, T) or experts not in (None, n):
        raise ValueError(f"losses has shape {table.shape}: leave out rounds and experts")
    return lambda t, play: table[t], T, n


def _play(
    log_factor: Callable[[Array], Array],
    losses: ArrayLike | Adversary,
    step: Step,
    rounds: int | None,
    experts: int | None,
) -> Game:
    adversary, T, n = _adversary(losses, rounds, experts)
    alpha = schedule(step)
    plays, regret = np.empty((T, n)), np.empty(T)
    # Logarithms let an expert come back from any distance behind.
    log_weights, regret_to = np.zeros(n), np.zeros(n)
    for t in range(T):
        if log_weights.max() == -np.inf:
            raise ValueError(f"every weight is zero after {t} rounds: take a smaller step")
        x = plays[t] = softmax(log_weights)
        name = f"the loss of round {t}"
        loss = same_shape(name, as_array(name, adversary(t, x.copy())), x)
        regret_to += loss @ x - loss
        regret[t] = regret_to.max()
        log_weights += log_factor(alpha(t) * loss)
    return Game(plays, regret)

"""Prediction with expert advice: weights on n experts, against losses seen after each play."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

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
    game, alpha = _Referee(losses, rounds, experts), schedule(step)
    log_weights = np.zeros(game.n)  # logarithms let an expert come back from any distance behind
    for t in range(game.T):
        loss = game.play(t, log_weights)  # plays the weights, rescaled to sum to one
        log_weights = log_weights - alpha(t) * loss
    return game.result()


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
    game, alpha = _Referee(losses, rounds, experts), schedule(step)
    log_weights = np.zeros(game.n)
    for t in range(game.T):
        loss = game.play(t, log_weights)
        log_weights = log_weights + _log_of(1 - alpha(t) * loss)
    return game.result()


def _log_of(factors: Array) -> Array:
    if factors.min() < 0:
        raise ValueError(
            f"step × loss reached {1 - factors.min():g}, which makes a weight negative: "
            "take a smaller step, or use fo.hedge"
        )
    with np.errstate(divide="ignore"):
        return np.log(factors)


class _Referee:
    """Checks the input of a game, reveals each loss, and keeps the score."""

    def __init__(self, losses: Any, rounds: int | None, experts: int | None) -> None:
        if callable(losses):
            self._adversary = losses
            self.T, self.n = whole("rounds", rounds, least=1), whole("experts", experts, least=1)
        else:
            table = as_array("losses", losses)
            if table.ndim != 2:
                raise ValueError(
                    f"losses must have one row for each round, not shape {table.shape}"
                )
            self._adversary = lambda t, play: table[t]
            self.T, self.n = table.shape
            if rounds not in (None, self.T) or experts not in (None, self.n):
                raise ValueError(f"losses has shape {table.shape}: leave out rounds and experts")
        self._score = Game(np.empty((self.T, self.n)), np.empty(self.T))
        self._regret_to = np.zeros(self.n)

    def play(self, t: int, log_weights: Array) -> Array:
        if not np.isfinite(log_weights.max()):
            raise ValueError(f"every weight is zero or infinite in round {t}: take a smaller step")
        x = self._score.plays[t] = softmax(log_weights)
        name = f"the loss of round {t}"
        loss = same_shape(name, as_array(name, self._adversary(t, x.copy())), x)
        self._regret_to += loss @ x - loss
        self._score.regret[t] = self._regret_to.max()
        return loss

    def result(self) -> Game:
        return self._score

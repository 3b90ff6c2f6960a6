"""Convex penalties, each with its proximal step."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from fo._numbers import Array, p_norm, positive


class Penalty(Protocol):
    """The members that `fo` uses of a penalty. Any object that has them will do."""

    def value(self, x: Array, /) -> float: ...
    def prox(self, x: Array, step: float, /) -> Array: ...


@dataclass(frozen=True)
class L1:
    """The penalty h(x) = weight·‖x‖₁."""

    weight: float

    def __post_init__(self) -> None:
        vars(self).update(weight=positive("weight", self.weight, or_zero=True))

    def value(self, x: ArrayLike) -> float:
        """Return h(x)."""
        return self.weight * p_norm(x, 1)

    def prox(self, x: ArrayLike, step: float) -> Array:
        """Return the y that minimises h(y) + ‖y − x‖²/(2·step): soft thresholding."""
        x = np.asarray(x, dtype=float)
        threshold = positive("step", step, or_zero=True) * self.weight
        return x - np.clip(x, -threshold, threshold)

"""Numbers that know how much rounding error they may carry, and inequalities between them."""

import math
import sys
from dataclasses import dataclass, replace

# Room for the dozens of operations, and the sums over coordinates, behind each term.
_TOLERANCE = 100 * sys.float_info.epsilon


@dataclass(frozen=True)
class Inequality:
    """The claim lhs ≤ rhs, up to `slack`. A hidden one must hold too, but is not reported."""

    lhs: float
    rhs: float
    slack: float
    hidden: bool = False

    @property
    def holds(self) -> bool:
        return math.isfinite(self.slack) and self.lhs - self.rhs <= self.slack


def in_proof(inequality: Inequality) -> Inequality:
    """Mark a step of the proof, as opposed to the statement itself."""
    return replace(inequality, hidden=True)


@dataclass(frozen=True)
class Rounded:
    """A value computed from numbers of about the given size. Sizes add up and never cancel.

    So a statement is written in ordinary arithmetic, and each term brings its own share of the
    tolerance, multiplied by its weight.
    """

    value: float
    size: float

    __array_ufunc__ = None  # a NumPy scalar on the left must defer to the methods below

    def __add__(self, other: "Rounded | float") -> "Rounded":
        other = _rounded(other)
        return Rounded(self.value + other.value, self.size + other.size)

    def __mul__(self, weight: float) -> "Rounded":
        return Rounded(self.value * weight, self.size * abs(weight))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Rounded":
        return Rounded(-self.value, self.size)

    def __sub__(self, other: "Rounded | float") -> "Rounded":
        return self + -other

    def __rsub__(self, other: float) -> "Rounded":
        return -self + other

    def __truediv__(self, divisor: float) -> "Rounded":
        return Rounded(self.value / divisor, self.size / abs(divisor))

    def __le__(self, other: "Rounded | float") -> Inequality:
        other = _rounded(other)
        return Inequality(self.value, other.value, _TOLERANCE * (self.size + other.size))

    def __float__(self) -> float:
        return float(self.value)


ZERO = Rounded(0.0, 0.0)


def _rounded(number: Rounded | float) -> Rounded:
    return number if isinstance(number, Rounded) else Rounded(number, abs(number))

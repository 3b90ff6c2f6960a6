"""Numbers that know how much rounding error they may carry, and inequalities between them."""

import math
from dataclasses import dataclass

from fo._numbers import EPSILON

# Room for the dozens of operations, and the sums over coordinates, behind each term.
TOLERANCE = 100 * EPSILON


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

    def __bool__(self) -> bool:
        raise ValueError("yield each claim by itself: a <= b <= c, `and` and `if` would drop one")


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

    def __mul__(self, other: "Rounded | float") -> "Rounded":
        carried = abs(self.value) * other.size if isinstance(other, Rounded) else 0.0
        return Rounded(self.value * float(other), self.size * abs(float(other)) + carried)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Rounded":
        return Rounded(-self.value, self.size)

    def __sub__(self, other: "Rounded | float") -> "Rounded":
        return self + -other

    def __rsub__(self, other: float) -> "Rounded":
        return -self + other

    def __truediv__(self, divisor: "Rounded | float") -> "Rounded":
        if isinstance(divisor, Rounded):
            return self * divisor**-1
        return Rounded(self.value / divisor, self.size / abs(divisor))

    def __rtruediv__(self, number: float) -> "Rounded":
        return number * self**-1

    def __pow__(self, p: float) -> "Rounded":
        base = max(abs(self.value), TOLERANCE * self.size)
        value = self.value**p if p == int(p) else max(self.value, 0.0) ** p
        return Rounded(value, base and abs(p) * base ** (p - 1) * self.size)

    def __le__(self, other: "Rounded | float") -> Inequality:
        other = _rounded(other)
        return Inequality(self.value, other.value, TOLERANCE * (self.size + other.size))

    def __ge__(self, other: "Rounded | float") -> Inequality:
        return _rounded(other) <= self

    def __lt__(self, other: "Rounded | float") -> bool:
        raise TypeError("make a claim with <= or >=, and give min or max a float(term)")

    __gt__ = __lt__

    def __abs__(self) -> "Rounded":
        return Rounded(abs(self.value), self.size)

    def __float__(self) -> float:
        return float(self.value)

    def __format__(self, spec: str) -> str:
        return format(self.value, spec) if spec else str(self)


ZERO = Rounded(0.0, 0.0)


def _rounded(number: Rounded | float) -> Rounded:
    if isinstance(number, Rounded):
        return number
    return Rounded(number, abs(number) if math.isfinite(number) else 0.0)

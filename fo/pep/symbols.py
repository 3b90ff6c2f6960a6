"""Points that are only known as linear combinations of the start and the oracles' answers."""

import numbers
from collections.abc import Sequence
from typing import Any, NoReturn

import numpy as np

from fo._numbers import Array, as_array, converted


class NotSymbolic(Exception):
    """A method has done something that a symbol cannot follow."""


def _in_place(operation: Any) -> Any:
    def change(x: Any, other: Any) -> Any:
        vars(x).update(vars(operation(x, other)))
        return x

    return change


class SymbolicPoint:
    """A PEPit point that allows +, − and scaling, and nothing else.

    PEPit's own would take `g * g` for an inner product and any comparison for true, and so would
    certify a different method without a word. `weight` is 1 for a place and 0 for a direction.
    """

    shape = NotImplemented  # the same for all symbols, and no use to NumPy

    def __init__(self, point: Any, weight: float) -> None:
        self.point, self.weight = point, weight

    def __add__(self, other: Any) -> "SymbolicPoint":
        if isinstance(other, SymbolicPoint):
            return SymbolicPoint(self.point + other.point, self.weight + other.weight)
        return self.copy() if isinstance(other, numbers.Real) and other == 0 else self._refuse()

    def __mul__(self, factor: Any) -> "SymbolicPoint":
        if not isinstance(factor, numbers.Real):
            self._refuse()
        return SymbolicPoint(self.point * float(factor), self.weight * float(factor))

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "SymbolicPoint":
        return -1 * self

    def __sub__(self, other: Any) -> "SymbolicPoint":
        return self + -other

    def __rsub__(self, other: Any) -> "SymbolicPoint":
        return -self + other

    def __truediv__(self, divisor: Any) -> "SymbolicPoint":
        return self * (1 / float(divisor)) if isinstance(divisor, numbers.Real) else self._refuse()

    # As with arrays, x += y changes x under all its names, or this would be another method.
    __iadd__, __isub__, __imul__ = _in_place(__add__), _in_place(__sub__), _in_place(__mul__)
    __itruediv__ = _in_place(__truediv__)

    def copy(self, *_: Any) -> "SymbolicPoint":
        return SymbolicPoint(self.point, self.weight)

    __copy__ = __deepcopy__ = copy

    def __array_function__(self, function: Any, _: Any, terms: Any, __: Any) -> Any:
        if function is np.array_equal and all(getattr(x, "point", 0) is self.point for x in terms):
            return True  # a copy. Of any other two points it cannot be told
        if function not in (np.zeros_like, np.copy):
            raise NotSymbolic(f"np.{function.__name__} does not take symbols")
        return self.copy() if function is np.copy else 0 * self

    def __array_ufunc__(self, ufunc: Any, _: str, *terms: Any, **__: Any) -> "SymbolicPoint":
        name = {np.add: "__radd__", np.subtract: "__rsub__", np.multiply: "__rmul__"}.get(ufunc)
        if name is None or not isinstance(terms[0], np.generic):  # a NumPy scalar on the left
            self._refuse()
        return getattr(self, name)(terms[0].item())

    def __getattr__(self, name: str) -> Any:
        raise (AttributeError if name.startswith("_") else NotSymbolic)(f"a symbol has no {name}")

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise NotSymbolic("a symbol has no coordinates to compute with or compare")

    __array__ = __bool__ = __eq__ = __lt__ = __le__ = __gt__ = __ge__ = __float__ = _refuse
    __abs__ = __pow__ = __matmul__ = __rtruediv__ = __len__ = __getitem__ = __setitem__ = _refuse


converted.register(SymbolicPoint, lambda point, *_: point)
as_array.register(SymbolicPoint, lambda point, *_, **__: point.copy())


def coordinates(points: Sequence[SymbolicPoint]) -> Array:
    """Return each point's coefficients as a row, with its weight last."""
    terms = [x.point.decomposition_dict for x in points]
    leaves = dict.fromkeys(leaf for term in terms for leaf in term)
    rows = [[term.get(leaf, 0.0) for leaf in leaves] for term in terms]
    return np.column_stack([rows, [x.weight for x in points]])


def find(x: SymbolicPoint, among: Sequence[SymbolicPoint]) -> int | None:
    """Return the index of a point that equals x up to rounding error, if there is one."""
    mine, *others = coordinates([x, *among])
    close = (i for i, row in enumerate(others) if np.allclose(row, mine, rtol=1e-12, atol=1e-14))
    return next(close, None)


def in_hull(x: SymbolicPoint, corners: Sequence[SymbolicPoint]) -> bool:
    """Return whether x is a convex combination of these places, whatever the oracles answer."""
    from scipy.optimize import nnls

    rows = coordinates([x, *corners])
    return nnls(rows[1:].T, rows[0])[1] <= 1e-10

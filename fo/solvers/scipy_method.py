"""`minimize` in the form that `scipy.optimize.minimize` calls."""

from __future__ import annotations

import inspect
import sys
import warnings
from collections.abc import Callable
from itertools import count
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from fo._numbers import Array, as_array
from fo.geometry import Euclidean
from fo.problem import Problem
from fo.sets import Box
from fo.solvers.differences import Differences
from fo.solvers.minimize import minimize
from fo.solvers.oracle import Oracle
from fo.solvers.search import Outcome

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


def _box(bounds: Any, n: int) -> Box:
    if hasattr(bounds, "lb"):
        lower, upper = bounds.lb, bounds.ub
    else:
        lower, upper = zip(*([(None, None)] if bounds is None else bounds), strict=True)
    if not {np.size(lower), np.size(upper)} <= {1, n}:
        raise ValueError(f"bounds has {np.size(lower)} entries, but x0 has {n}")
    return Box(np.resize(lower, n), np.resize(upper, n))


def _wants_result(callback: Any) -> bool:
    try:
        return set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except (TypeError, ValueError):  # None, or a built-in function with no signature
        return False


def scipy_method(
    fun: Callable[..., float],
    x0: ArrayLike,
    args: tuple[Any, ...] = (),
    *,
    jac: Callable[..., ArrayLike] | None = None,
    bounds: Any = None,
    constraints: Any = (),
    callback: Callable[..., Any] | None = None,
    **options: Any,
) -> OptimizeResult:
    """Run `minimize` for SciPy: `scipy.optimize.minimize(f, x0, jac=grad, method=fo.scipy_method)`.

    It honours `args`, `bounds`, `tol`, `callback` and the options `maxiter` and `disp` (a progress
    bar, which needs tqdm), and refuses `constraints`. Like SciPy's own methods, it moves a start
    onto the bounds, warns of options that it does not know, returns the gradient as `jac`, and lets
    Ctrl-C through. Without `jac` it takes differences, which prove no `gap`, and which fail
    with advice if columns are dependent, or agree to about four digits.
    """
    from scipy.optimize import OptimizeResult, OptimizeWarning

    if constraints:
        raise ValueError("fo.scipy_method takes bounds but no constraints: give fo.minimize a set")
    given = {name: value for name, value in options.items() if value is not None}
    if unknown := sorted(set(given) - {"tol", "maxiter", "disp", "hess", "hessp"}):
        warnings.warn(f"Unknown solver options: {', '.join(unknown)}", OptimizeWarning, 3)
    settings = {"tol": given["tol"]} if "tol" in given else {}
    if isinstance(steps := given.get("maxiter"), float) and steps >= 0:
        steps = int(min(steps, sys.maxsize))
    settings |= {} if steps is None else {"max_steps": steps}

    start, calls = as_array(x0, "x0"), count()
    box = _box(bounds, start.size)

    def f(x: Array) -> float:
        next(calls)
        return fun(x, *args)

    def report(x: Array) -> None:
        assert callback is not None
        callback(intermediate_result=OptimizeResult(x=x, fun=problem.objective(x)))

    grad = (
        (lambda x: np.atleast_1d(jac(x, *args)))
        if callable(jac)
        else Differences(f, box, start.size)
    )
    problem = Problem(f, grad, geometry=Euclidean(None if bounds is None else box))
    result = minimize(
        problem,
        start if bounds is None else box.project(start),
        callback=report if _wants_result(callback) else callback,
        progress=bool(given.get("disp")),
        **settings,
    )
    if result.message == Outcome.INTERRUPTED.value:
        raise KeyboardInterrupt
    if not callable(jac):
        result.update(gap=None, message=list(Outcome)[result.status].value)
    with np.errstate(all="ignore"):
        result.jac = Oracle(problem).at(result.x).g
    result.update(nfev=next(calls), njev=result.njev + 1)
    return result

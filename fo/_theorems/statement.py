"""A statement that can be run, and the verdict of running it."""

import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fo._methods.contract import Diverged, Method, Scope, declaration, starting_point
from fo._numbers import Array, whole
from fo._problem import Problem
from fo._run import Trace
from fo._theorems.case import Case
from fo._theorems.rounding import Inequality

Claims: TypeAlias = Iterator[Inequality]


@dataclass(frozen=True, eq=False)
class Verdict:
    """What `check` found. If the run diverged, the arrays stop where it did.

    Attributes:
        holds: Whether every inequality held up to rounding error, those of the proof included.
        first_violation: The first step at which one did not, or None.
        lhs: The left side of each inequality of the statement, in the order of the steps.
        rhs: The right sides.
        step: The step that each inequality belongs to, counted from 1.
        potential: For a proof by potential, its value after k iterations in row k. Else None.
        trace: The run, if the statement made one with `run`.
    """

    holds: bool
    first_violation: int | None
    lhs: Array = field(repr=False)
    rhs: Array = field(repr=False)
    step: NDArray[np.int64] = field(repr=False)
    potential: Array | None = field(repr=False)
    trace: Trace | None = field(repr=False)

    def __bool__(self) -> bool:
        return self.holds


@dataclass(frozen=True, repr=False)
class Statement:
    """A theorem or lemma of one of the sources. `fo.figures.source` shows its code.

    Attributes:
        label: The source and its number there, such as "LC 4.1".
        method: The method that it speaks of.
        hypotheses: What it assumes, in words.
        conclusion: What it claims.
    """

    label: str
    method: Callable[..., Any]
    hypotheses: str
    conclusion: str
    _scope: Scope
    __wrapped__: Callable[..., Claims]  # where inspect looks for source code

    def __repr__(self) -> str:
        return f"{self.label}, on {self.method.__name__}. {self.hypotheses} {self.conclusion}"


REGISTRY: dict[str, Statement] = {}


def statement(
    label: str,
    method: Callable[..., Any],
    *,
    needs: tuple[str, ...] = ("minimizer",),
    excludes: tuple[str, ...] = (),
) -> Callable[[Callable[..., Claims]], Callable[..., Claims]]:
    """Register a generator of inequalities. Its docstring gives hypotheses, then conclusion.

    The statement needs what its method needs and `needs`. It covers what its method handles,
    less `excludes`. Its keyword arguments are the options that it allows.
    """
    own = declaration(method)[0] or Scope(handles=("constraint", "any_norm"))
    scope = Scope(own.needs + needs, tuple(part for part in own.handles if part not in excludes))

    def register(claims: Callable[..., Claims]) -> Callable[..., Claims]:
        hypotheses, _, conclusion = (inspect.getdoc(claims) or "").partition("\n\n")
        REGISTRY[label] = Statement(
            label, method, " ".join(hypotheses.split()), " ".join(conclusion.split()), scope, claims
        )
        return claims

    return register


def check(
    label: str,
    problem: Problem,
    x0: ArrayLike,
    steps: int,
    *,
    method: Method | None = None,
    **options: Any,
) -> Verdict:
    """Run the method of `THEOREMS[label]`, and test the statement at every step.

    For a bound on the error, `lhs[-1]` is the error after `steps` iterations and `rhs[-1]` is its
    bound. A bound for a fixed horizon has that entry alone. A claim about every point u is tested
    at the minimiser. The tolerance is rounding error on the scale `|f| + |f*| + L‖x‖²`, times
    each term's weight, so scaling f does not change the verdict. False constants that break
    the statement, or make the run diverge, give `holds` as False.

    Args:
        label: A key of `THEOREMS`.
        problem: A problem with the constants that the statement names, and its `minimizer`.
        x0: The start.
        steps: The number of iterations, at least 1.
        method: A variation of the statement's method, to hold to the same claim. It gets the
            same options, and must yield the same fields.
        **options: Whatever the statement leaves free, such as `step`.

    Raises:
        ValueError: The problem lacks something that the statement needs, or the statement
            excludes its geometry or one of the options.
    """
    if label not in REGISTRY:
        raise ValueError(f"there is no statement {label!r}; the labels are {', '.join(REGISTRY)}")
    theorem, start = REGISTRY[label], starting_point(problem, x0)
    if misfit := theorem._scope.misfit(problem):
        raise ValueError(f"{label} does not cover {misfit[0]}. {theorem.hypotheses}")
    theorem._scope.require(label, problem, start)
    _, *free = inspect.signature(theorem.__wrapped__).parameters
    if excluded := sorted(set(options) - set(free)):
        allowed = ", ".join(free) or "none"
        raise ValueError(f"{label} leaves no choice of {excluded[0]}; its options are: {allowed}")
    case = Case(problem, start, whole("steps", steps, least=1), method or theorem.method)
    return _judge(theorem.__wrapped__(case, **options), case)


def _judge(claims: Claims, case: Case) -> Verdict:
    shown, violations = [], []
    try:
        with np.errstate(all="ignore"):
            for claim in claims:
                if not claim.holds:
                    violations.append(case.k)
                if not claim.hidden:
                    shown.append((claim.lhs, claim.rhs, case.k))
    except Diverged as error:
        if error.step == 0:
            raise
        violations.append(error.step)
    except OverflowError:
        violations.append(max(case.k, 1))
    lhs, rhs, step = np.array(shown, dtype=float).reshape(-1, 3).T
    potential = np.array(case.potential) if case.potential else None
    first = min(violations, default=None)
    return Verdict(first is None, first, lhs, rhs, step.astype(np.int64), potential, case.trace)

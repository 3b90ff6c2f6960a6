"""A statement that can be run, and the verdict of running it."""

from __future__ import annotations

import inspect
import math
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from fo._contract import (
    NEEDS,
    PARTS,
    Diverged,
    Method,
    Scope,
    among,
    declaration,
    is_ours,
    missing,
    starting_point,
)
from fo._numbers import EPSILON, Array, whole
from fo.problem import Problem
from fo.theorems.case import Case
from fo.theorems.rounding import TOLERANCE, Inequality
from fo.trace import Trace

Claims: TypeAlias = Iterator[Inequality]

_SWAMPED = "rounding error swamps the claim. Put the minimiser near 0, and the start near 1"
_NO_FIELD = "the statement speaks of {}, so the method must yield that field"
# The first error must be this many times the tolerance. A false rate can take several digits to
# show, so a reader's statement needs more.
_CLEAR, _CLEAR_IF_UNPROVED = 1e2, 1e6
_VAST = 1e200  # an overflow that follows such a tolerance comes from a weight, not from the run


@dataclass(frozen=True, eq=False, repr=False)
class Verdict:
    """What `check` found. If the run diverged, the arrays stop where it did.

    Attributes:
        holds: Whether every inequality held up to rounding error, those of the proof included.
            It is None, which is not true, if rounding error is too large to tell.
        first_violation: The first step at which one did not, or None.
        lhs: The left side of each inequality of the statement, in the order of the steps.
        rhs: The right sides.
        step: The step that each inequality belongs to, counted from 1.
        potential: For a proof by potential, its value after k iterations in row k. Else None.
        trace: The run, if the statement made one with `run`.
    """

    holds: bool | None
    first_violation: int | None
    lhs: Array
    rhs: Array
    step: NDArray[np.int64]
    potential: Array | None
    trace: Trace | None

    def __bool__(self) -> bool:
        return bool(self.holds)

    def __repr__(self) -> str:
        note = f": {_SWAMPED}" if self.holds is None else ""
        return f"Verdict(holds={self.holds}, first_violation={self.first_violation}){note}"


@dataclass(frozen=True, repr=False)
class Statement:
    """A theorem or lemma that `check` can test. `fo.figures.source` shows its code.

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

    def __call__(self, c: Case, **options: Any) -> Claims:
        return self.__wrapped__(c, **options)

    def __repr__(self) -> str:
        name = getattr(self.method, "__name__", self.method)
        return f"{self.label}, on {name}. {self.hypotheses} {self.conclusion}"


BY_LABEL: dict[str, Statement] = {}  # the sources' own


def statement(
    label: str,
    method: Callable[..., Any],
    *,
    needs: tuple[str, ...] = ("minimizer",),
    excludes: tuple[str, ...] = (),
) -> Callable[[Callable[..., Claims]], Statement]:
    """Make a generator of claims about a method into a statement, for `check`::

        @fo.statement("my rate", my_method)
        def rate(c):
            for k, old, new in c.run():
                yield c.error(new.output) <= 2 * c.L * c.r0**2 / k**2

    The generator gets a `Case`, and any options that `check` is given. The first paragraph of its
    docstring is the hypotheses, and the rest the conclusion. `THEOREMS` does not change.

    Args:
        label: Its name.
        method: The method that `c.run` runs.
        needs: What it needs beyond what the method `declares`, in the same words.
        excludes: What the method handles but the statement does not cover.
    """
    if not (isinstance(label, str) and callable(method)):
        raise ValueError('give a label and then a method: @fo.statement("my rate", my_method)')
    own, excluded = declaration(method)[0], among("excludes", excludes, PARTS)
    own = own or Scope(handles=("constraint", "any_norm") if is_ours(method) else PARTS)
    handles = tuple(part for part in own.handles if part not in excluded)
    scope = Scope(own.needs + among("needs", needs, NEEDS), handles)

    def decorate(claims: Callable[..., Claims]) -> Statement:
        if not inspect.isgeneratorfunction(claims):
            raise ValueError(f"{label} must yield its claims, as in: yield c.error(x) <= bound")
        hypotheses, _, conclusion = (inspect.getdoc(claims) or "").partition("\n\n")
        return Statement(
            label, method, " ".join(hypotheses.split()), " ".join(conclusion.split()), scope, claims
        )

    return decorate


def check(
    label: str | Statement,
    problem: Problem,
    x0: ArrayLike,
    steps: int,
    *,
    method: Method | None = None,
    **options: Any,
) -> Verdict:
    """Run the method of a statement, and test the statement at every step.

    For a bound on the error, `lhs[-1]` is the error after `steps` iterations and `rhs[-1]` is its
    bound. A bound for a fixed horizon has that entry alone. A claim about every point u is tested
    at the minimiser. The tolerance is rounding error on the scale `|f| + |f*| + L‖x‖²`, times
    each term's weight, so scaling f does not change the verdict. False constants that break
    the statement, or make the run diverge, give `holds` as False.

    Args:
        label: A key of `THEOREMS`, or your own `statement`.
        problem: A problem with the constants that the statement names, and its `minimizer`.
        x0: The start.
        steps: The number of iterations, at least 1.
        method: A variation of the statement's method, to hold to the same claim. It gets the
            same options, and must yield the fields that the statement speaks of. Steps of the proof
            that speak of other fields are left out.
        **options: Whatever the statement leaves free, such as `step`.

    Raises:
        ValueError: The problem lacks something that the statement needs, or the statement
            excludes its geometry or one of the options.
    """
    if (theorem := label if isinstance(label, Statement) else BY_LABEL.get(label)) is None:
        raise ValueError(
            f"there is no statement {label!r}: make one with @fo.statement, "
            f"or take a label. The labels are {', '.join(BY_LABEL)}"
        )
    label, start = theorem.label, starting_point(problem, x0)
    if misfit := theorem._scope.misfit(problem):
        hint = "" if is_ours(theorem.method) else "See `handles` in fo.declares. "
        raise ValueError(f"{label} does not cover {misfit[0]}. {hint}{theorem.hypotheses}")
    theorem._scope.require(label, problem, start)
    _, *free = parameters = inspect.signature(theorem.__wrapped__).parameters
    takes_any = any(p.kind is p.VAR_KEYWORD for p in parameters.values())
    if (excluded := sorted(set(options) - set(free))) and not takes_any:
        allowed = ", ".join(free) or "none"
        raise ValueError(f"{label} leaves no choice of {excluded[0]}; its options are: {allowed}")
    T = whole("steps", steps, least=1)
    case = Case(problem, start, T, theorem.method, method or theorem.method)
    verdict = _judge(theorem(case, **options), case, BY_LABEL.get(label) is not theorem)
    if case._absent and case._method is case._own:
        warnings.warn(_NO_FIELD.format(case._absent[-1]), stacklevel=2)
    if case._unyielded > 0:
        warnings.warn(f"{label} leaves a claim untested: yield each c.in_proof(...)", stacklevel=2)
    if verdict.holds is None:
        warnings.warn(f"{label} is undecided: {_SWAMPED}", stacklevel=2)
    return verdict


def _judge(claims: Claims, case: Case, readers: bool) -> Verdict:
    shown, violations, tested, excused, latest = [], [], False, False, 0.0
    reach = None  # how far the run had gone at the last claim that rounding could have decided
    try:
        with np.errstate(all="ignore"):
            for claim in claims:
                if not isinstance(claim, Inequality):
                    raise ValueError(
                        f"the statement yielded {claim!r}, which is no claim: build one side from "
                        "terms such as c.error(x) or c.norm2(v), which know their rounding error"
                    )
                case._unyielded -= claim.hidden
                if case._absent and math.isnan(claim.lhs - claim.rhs):
                    if claim.hidden and case._method is not case._own:
                        continue
                    raise ValueError(_NO_FIELD.format(case._absent[-1]))
                if latest > _VAST and not math.isfinite(claim.slack):
                    raise OverflowError
                latest = claim.slack
                tested, excused = True, excused or claim.lhs > claim.rhs
                if claim.lhs > claim.rhs - claim.slack:
                    reach = case._reach
                if not claim.holds:
                    violations.append(case._k)
                if not claim.hidden:
                    shown.append((claim.lhs, claim.rhs, claim.slack, case._k))
    except Diverged as error:
        if error.step == 0:
            raise
        violations.append(error.step)
    except OverflowError:
        if readers and latest > _VAST and not violations:
            words = "take fewer steps, or divide each claim by its weight"
            raise ValueError(f"the statement overflows at step {case._k}: {words}") from None
        violations.append(max(case._k, 1))
    except ZeroDivisionError as error:
        if "mu" in vars(case) and not case.mu:
            raise missing("the statement", "strong_convexity") from error
        raise
    if not (tested or violations):
        raise ValueError("the statement made no claim in these steps, so nothing was tested")
    lhs, rhs, slack, step = np.array(shown, dtype=float).reshape(-1, 4).T
    known = case._potential and not (case._absent and np.isnan(case._potential).any())
    potential, first = np.array(case._potential) if known else None, min(violations, default=None)
    # The sources' bounds grow with the first error. A reader's may never clear the tolerance.
    faint = readers and bool((lhs > rhs).any() and (abs(lhs) + abs(rhs) < _CLEAR * slack).all())
    clear = _CLEAR_IF_UNPROVED if readers else _CLEAR
    holds = False if violations else None if _swamped(case, reach, faint, excused, clear) else True
    return Verdict(holds, first, lhs, rhs, step.astype(np.int64), potential, case._trace)


def _swamped(c: Case, reach: float | None, faint: bool, excused: bool, clear: float) -> bool:
    """Return whether the claims are `faint`, or the first error is not `clear` of the tolerance."""
    if reach is None or c.problem.minimizer is None:
        return False
    c._reach = max(reach, c._norm(c.x_star))
    if c.r0 <= EPSILON * c._reach:
        return False  # nothing was left to do
    if c.r0 <= TOLERANCE * c._reach and c._first_slope <= EPSILON * c._slope:
        return False  # nor here, but for the rounding of the stated minimiser
    # A start at another minimiser has no error either. It is told apart by how large one could be.
    error, possible = c.error(c.x0), (c._bend * c.r0 or c._slope) * c.r0
    return faint or (error.value if excused else possible) < clear * TOLERANCE * error.size

"""The points that are tried along Newton's step, and which of them is really the lowest."""

import math
from typing import Any

import numpy as np

from fo._numbers import Array
from fo.penalties import L1
from fo.sets import Box
from fo.solvers.constants import LONGER, MARGIN, NUDGE, SAFETY, SHORTER
from fo.solvers.oracle import Point


def _walls(here: Point, move: Array) -> tuple[Any, Any]:
    """Return the bounds of a box, or the corners of an ℓ1 penalty, that lie ahead."""
    problem = here.oracle.problem
    if type(h := problem.penalty) is L1:
        side = np.sign(np.where(here.x == 0, move, here.x)) * (h.weight > 0)
        return np.where(side > 0, 0, -np.inf), np.where(side < 0, 0, np.inf)
    Q = problem.geometry.constraint
    return (Q.lower, Q.upper) if type(Q) is Box else (-np.inf, np.inf)


def room(here: Point, move: Array) -> float:
    """Return the share of a move that just reaches the first wall, or 1."""
    shares = (1 + NUDGE) * (np.where(move < 0, *_walls(here, move)) - here.x) / move
    return float(np.min(shares, where=shares > 0, initial=1.0))


def moved(here: Point, move: Array) -> Point:
    """Return x + move, with each variable stopped at its wall."""
    return here.oracle.at(here.oracle.project(np.clip(here.x + move, *_walls(here, move))))


def lower(a: Point, b: Point) -> bool:
    """Return whether a is lower than b beyond rounding error, which can be far greater there."""
    if not a.objective < b.objective < math.inf:
        return a.objective < b.objective
    excess = max(a.jitter - SAFETY**2 * b.jitter, 0)  # both are only sampled
    return b.objective - a.objective > SAFETY * b.jitter + MARGIN * excess


def lowest(here: Point, move: Array) -> Point:
    """Return the lowest point that a line search finds."""
    best = here
    for t in LONGER:
        if not (lower(trial := moved(here, t * move), best) and trial.defined):
            break
        best = trial
    for t in SHORTER:
        if lower(trial := moved(here, t * move), best) and trial.defined:
            best = trial
        elif best is not here or abs(trial.objective - here.objective) <= here.jitter:
            break
    return best

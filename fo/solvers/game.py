"""Matrix games, by smoothing and entropic acceleration."""

import math
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from fo._numbers import positive, softmax
from fo.geometry import Entropy
from fo.problem import Problem
from fo.problems.games import SoftMaximum
from fo.problems.matrix import Matrix
from fo.solvers.adaptive import adaptive
from fo.solvers.oracle import Oracle
from fo.solvers.steps import MirrorSteps

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult

_MAX_STEPS = 100_000
_AIM = 0.6  # the share of the gap that the next smoothing is meant to account for
_INSIDE = 0.98  # the play aims a little inside its goal, since the stakes move as it does


class _Game:
    """A game with each player's best strategy so far. `upper` and `lower` bracket its value."""

    def __init__(self, A: Matrix) -> None:
        self._A = A
        self.y, self.x = (np.full(size, 1 / size) for size in A.shape)
        self.upper, self.lower = A.times(self.x).max(), A.transposed_times(self.y).min()
        self.steps, self._start, self._L = 0, self.x, 1.0

    def play(self, eps: float) -> None:
        """Solve ever finer smoothings, each from the answer to the last, for a gap of eps."""
        mu = self.upper - self.lower
        while self.unfinished(eps):
            bias = self._stage(mu, eps)  # roughly in proportion to μ
            mu *= max(_AIM * eps / max(bias, 2 * _AIM * eps), 0.1)  # by a half to a tenth

    def stake(self) -> float:
        """Return how much the payoff varies, as each side's favourite move meets the other's mix.

        A move that nobody plays has no part in it. The favourites are tried as strategies too,
        since at a saddle point nothing varies, and only an exact answer will do.
        """
        (m, n), i, j = self._A.shape, int(self.y.argmax()), int(self.x.argmax())
        pure_y, pure_x = np.eye(1, m, i)[0], np.eye(1, n, j)[0]
        row, column = self._A.transposed_times(pure_y), self._A.times(pure_x)
        if column.max() < self.upper:
            self.x, self.upper = pure_x, column.max()
        if row.min() > self.lower:
            self.y, self.lower = pure_y, row.min()
        payoffs = np.r_[row, column]
        spread = abs(payoffs - (self.upper + self.lower) / 2) @ np.r_[self.x, self.y]
        return max(spread, abs(payoffs - row[j]).min(where=payoffs != row[j], initial=np.inf))

    def unfinished(self, eps: float) -> bool:
        return self.upper - self.lower > eps and self.steps < _MAX_STEPS

    def _stage(self, mu: float, eps: float) -> float:
        """Descend until half of the gap is due to the smoothing, and return that part."""
        from scipy.special import entr

        both = SoftMaximum(self._A, mu)
        problem = Problem(both.f, both.grad, geometry=Entropy(), value_and_grad=both)
        start = Oracle(problem).at(self._start)
        reply, costs, A = np.zeros(self.y.size), np.zeros(self.x.size), 0.0
        for state in adaptive(start, MirrorSteps(problem), self._L):
            # The mean of the opponent's soft replies is a strategy, and its costs are free.
            latest, tau, A = softmax(state.x.image / mu), 1 - A / state.A, state.A
            reply, costs = (1 - tau) * reply + tau * latest, (1 - tau) * costs + tau * state.x.g
            if (top := state.y.image.max()) < self.upper:
                self.x, self.upper = state.y.x, top
            for y, bottom in (reply, costs.min()), (latest, state.x.g.min()):
                if bottom > self.lower:
                    self.y, self.lower = y, bottom
            self.steps, self._start, self._L = self.steps + 1, state.y.x, state.L
            smooth_lower = costs.min() + mu * (entr(reply).sum() - math.log(reply.size))
            bias = self.upper - self.lower - (state.y.f - smooth_lower)
            if not self.unfinished(eps) or 2 * bias >= self.upper - self.lower:
                return bias
        raise FloatingPointError("a product with A is not finite")


def solve_game(A: Any, *, tol: float = 1e-3) -> "OptimizeResult":
    """Solve the matrix game minₓ max_y yᵀAx over two simplices, to a certified duality gap.

    It runs the accelerated method of `minimize`, with entropic steps, on ever finer versions of
    `fo.problems.smoothed_game`. The work grows like 1/tol at worst, so for many digits take a
    linear programming solver. It gives up after 100,000 steps, or on Ctrl-C, and returns the best
    strategies so far.

    Args:
        A: What x pays y: dense, sparse or a `LinearOperator`. x mixes columns, and y rows. An
            operator is first multiplied once for each row, to find the range of its entries.
        tol: The gap to reach, as a share of the stakes: twice the mean distance from the value of
            the payoffs that are played, and at most half the range of A's entries.

    Returns:
        SciPy's `OptimizeResult` with the strategies `x` and `y`, and their `gap`, which is
        max(Ax) − min(Aᵀy). The value of the game lies between those two, and `value` is their
        midpoint. `success` says whether the gap is within `tol`; there are `message` and `nit` too.
    """
    from scipy.optimize import OptimizeResult

    matrix, tol = Matrix.checked("A", A), positive("tol", tol)
    low, high = matrix.extremes()
    middle, half = min(max(low, 0.0), high) if matrix.dense else 0.0, high / 2 - low / 2
    # Entries of range 2, and without a large common part, which would cost digits in a product.
    scale = half or 1.0
    matrix = Matrix("A", (matrix.data - middle if middle else matrix.data) / scale)
    game, goal = _Game(matrix), tol
    with np.errstate(all="ignore"), suppress(KeyboardInterrupt):
        while half:
            goal = tol * min(game.stake(), 1.0)
            if not game.unfinished(goal):
                break
            game.play(_INSIDE * goal)
    upper, lower = matrix.times(game.x).max(), matrix.transposed_times(game.y).min()
    gap = scale * max(float(upper - lower), 0.0) if half else 0.0
    success = gap <= goal * half
    return OptimizeResult(
        x=game.x,
        y=game.y,
        value=float(middle + scale * (upper / 2 + lower / 2)),
        gap=gap,
        success=success,
        message="The gap is within the tolerance."
        if success
        else "Stopped with the gap above the tolerance. Raise tol, or solve the linear program.",
        nit=game.steps,
    )

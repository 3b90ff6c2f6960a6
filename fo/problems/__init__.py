"""Ready-made problems, with their constants, from dense, sparse or `LinearOperator` data."""

from fo.problems._examples import cycle, power, tridiagonal
from fo.problems._fitting import lasso, least_deviations, least_squares, logistic
from fo.problems._game import smoothed_game
from fo.problems._network import network
from fo.problems._noise import noisy
from fo.problems._quadratic import quadratic

__all__ = [
    "cycle",
    "lasso",
    "least_deviations",
    "least_squares",
    "logistic",
    "network",
    "noisy",
    "power",
    "quadratic",
    "smoothed_game",
    "tridiagonal",
]

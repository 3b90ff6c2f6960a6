"""Ready-made problems, with their constants, from dense, sparse or `LinearOperator` data."""

from fo.problems._game import smoothed_game
from fo.problems._quadratic import quadratic

__all__ = ["quadratic", "smoothed_game"]

"""First-order methods for convex optimization, with theorems that can be run."""

from fo import problems
from fo._geometry import Entropy, Euclidean, PNorm
from fo._methods.coupling import fixed_step_coupling, halving_coupling, linear_coupling
from fo._methods.experts import hedge, multiplicative_weights
from fo._methods.gradient import gradient_descent
from fo._methods.mirror import dual_averaging, mirror_descent
from fo._methods.restart import restarted
from fo._penalties import L1
from fo._problem import Problem
from fo._run import Trace, run
from fo._sets import Ball, Box, L1Ball, Simplex
from fo._theorems import THEOREMS
from fo._theorems.statement import check

__all__ = [
    "L1",
    "THEOREMS",
    "Ball",
    "Box",
    "Entropy",
    "Euclidean",
    "L1Ball",
    "PNorm",
    "Problem",
    "Simplex",
    "Trace",
    "check",
    "dual_averaging",
    "fixed_step_coupling",
    "gradient_descent",
    "halving_coupling",
    "hedge",
    "linear_coupling",
    "mirror_descent",
    "multiplicative_weights",
    "problems",
    "restarted",
    "run",
]

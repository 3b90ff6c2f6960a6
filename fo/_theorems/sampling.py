"""Testing a bound on an expectation by a seeded mean."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from fo._numbers import Seed, generator, whole
from fo._theorems.case import Case
from fo._theorems.rounding import ZERO, Inequality, Rounded


def many_runs(c: Case, rng: Seed, runs: int, **options: Any) -> Iterator[tuple[int, list[Rounded]]]:
    """Yield k = 1, …, T with the error of each independent run after step k."""
    seeds = generator("rng", rng).integers(2**63, size=whole("runs", runs, least=8))
    for steps in zip(*(c.run(rng=seed, **options) for seed in seeds), strict=True):
        yield c.k, [c.error(new.output) for _, _, new in steps]


def in_expectation(samples: list[Rounded], bound: Rounded) -> Inequality:
    """Claim that the mean of non-negative samples is at most the bound, up to chance.

    The margin is four standard errors, plus 7/runs of the bound for outcomes too rare to have
    been drawn. One wild sample would widen the first part without limit, so it stops at 1000 times
    the bound. By Markov's inequality a true claim gets that far once in a thousand tries.
    """
    runs, size = len(samples), abs(float(bound))
    error = float(np.std([sample.value for sample in samples], ddof=1)) / runs**0.5
    claim = sum(samples, ZERO) / runs <= bound
    return replace(claim, slack=claim.slack + min(1000 * size, 4 * error) + 7 * size / runs)

"""The time of one coordinate step at n = 100,000 over its time at n = 1,000."""

import time
from collections.abc import Callable
from typing import Any

import numpy as np
import scipy.sparse as sp

import fo

STEPS = 100_000


def seconds_per_step(method: Callable[..., Any], option: str, n: int) -> float:
    A = sp.diags_array([-1.0, 3.0, -1.0], offsets=[-1, 0, 1], shape=(n, n))
    problem = fo.problems.quadratic(A, np.ones(n)).replace(smoothness=5, strong_convexity=1)
    states, times = method(problem, np.zeros(n), rng=0, **{option: STEPS}), []
    next(states)
    for _ in range(3):
        start = time.process_time()
        next(states)
        times.append(time.process_time() - start)
    return min(times) / STEPS


if __name__ == "__main__":
    for method, option in (
        (fo.coordinate_descent, "every"),
        (fo.accelerated_coordinate_descent, "inner_steps"),
        (fo.coupled_coordinate_descent, "every"),
    ):
        small, large = (seconds_per_step(method, option, n) for n in (1_000, 100_000))
        print(
            f"{method.__name__:32}{1e6 * small:5.1f} µs{1e6 * large:6.1f} µs   {large / small:.2f}"
        )

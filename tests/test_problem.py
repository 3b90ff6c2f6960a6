import subprocess
import sys

import numpy as np
import pytest

import fo


def f(x):
    return x @ x / 2


def grad(x):
    return x


def test_a_problem_is_immutable():
    point = np.zeros(2)
    problem = fo.Problem(f, grad, smoothness=1, minimizer=point)
    point[0] = 5
    with pytest.raises(AttributeError, match="replace"):
        problem.smoothness = 2
    with pytest.raises(ValueError, match="read-only"):
        problem.minimizer[0] = 1
    changed = problem.replace(smoothness=2)
    assert (problem.smoothness, changed.smoothness, changed.minimizer[0]) == (1, 2, 0)


def test_a_new_gradient_drops_the_old_ones_shortcuts():
    problem = fo.problems.quadratic(np.eye(2), [1, 1])
    assert problem.replace(smoothness=3).value_and_grad is not None
    changed = problem.replace(grad=grad)
    assert (changed.value_and_grad, changed.partial) == (None, None)


def test_objective_includes_the_penalty():
    assert fo.Problem(f, grad, penalty=fo.L1(2)).objective([3, -4]) == 12.5 + 14


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"smoothness": -1}, "smoothness must be a positive"),
        ({"smoothness": np.nan}, "smoothness"),
        ({"lipschitz": "1"}, "lipschitz"),
        ({"strong_convexity": -1}, "strong_convexity"),
        ({"smoothness": 1, "strong_convexity": 2}, "cannot exceed"),
        ({"coordinate_smoothness": [1, -1]}, "coordinate_smoothness"),
        ({"minimizer": [np.inf]}, "minimizer"),
        ({"geometry": fo.Ball()}, "goes inside a geometry"),
        ({"geometry": fo.Entropy}, "geometry must"),
        ({"penalty": 0.1}, "penalty must"),
        ({"penalty": fo.L1(1), "geometry": fo.Entropy()}, "unconstrained Euclidean"),
        ({"penalty": fo.L1(1), "geometry": fo.Euclidean(fo.Ball())}, "unconstrained Euclidean"),
        ({"grad": None}, "grad must be a function"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(ValueError, match=message):
        fo.Problem(**{"f": f, "grad": grad, **arguments})


def test_importing_loads_only_numpy():
    code = "import fo, sys; print(*{name.split('.')[0] for name in sys.modules})"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"scipy", "matplotlib", "IPython", "ipywidgets", "PEPit", "tqdm"} & set(loaded)

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

import fo
from tests.zoo import planted

LINE = fo.problems.quadratic([[1.0]], [0.0]).replace(smoothness=2.0)


def test_linear_coupling_by_hand():
    trace = fo.run(fo.linear_coupling, LINE, [16], 3)
    assert_allclose(trace.x[:, 0], [16, 16, 8, 3])
    assert_allclose(trace.y[:, 0], [16, 8, 4, 1.5])
    assert_allclose(trace.z[:, 0], [16, 8, 2, -1])


def test_fixed_step_coupling_by_hand():
    trace = fo.run(fo.fixed_step_coupling, LINE, [16], 2, alpha=1.5)
    assert_allclose(trace.z[:, 0], [16, -8, -14])
    assert_allclose(trace.output[:, 0], [16, 16, 10])


def test_each_epoch_halves_the_gap():
    problem, x0 = planted("free", "ill-conditioned")
    d, theta = problem.objective(x0), problem.geometry.divergence(problem.minimizer, x0)
    trace, end = fo.run(fo.halving_coupling, problem, x0, 400, gap=d, theta=theta), 0
    for _ in range(6):
        steps, alpha = int(np.ceil(4 * np.sqrt(theta / d))), np.sqrt(theta / d)
        epoch = fo.run(fo.fixed_step_coupling, problem, trace.output[end], steps, alpha=alpha)
        end, d = end + steps, d / 2
        assert_allclose(trace.output[end], epoch.output[-1])
        assert trace.values[end] <= d


def test_a_restart_begins_at_the_last_output():
    problem, x0 = planted("box", "quadratic")
    trace = fo.run(fo.restarted(fo.linear_coupling, 4), problem, x0, 8)
    assert_array_equal(trace.y[:5], fo.run(fo.linear_coupling, problem, x0, 4).y)
    assert_array_equal(trace.y[4:], fo.run(fo.linear_coupling, problem, trace.y[4], 4).y)
    assert_array_equal(trace.gradient_calls, range(9))


def test_a_restart_may_begin_on_the_edge_of_the_simplex():
    problem, x0 = planted("entropy", "round")
    trace = fo.run(fo.restarted(fo.linear_coupling, 5), problem, x0, 100)
    assert trace.output[5].min() == 0
    assert_allclose(trace.output[-1], problem.minimizer, atol=1e-6)

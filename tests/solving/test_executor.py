import itertools
import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

import hbmols
from hbmols import cluster_watch
from hbmols.run import ALGORITHMS
from tests.problems.custom.helpers import are_distinct, plain
from tests.study.commands import start_cluster

COSTS = np.random.default_rng(6).integers(-50, 50, (2, 30))


def problem_of(pause=0.0, ballast=0, **options):
    table = np.pad(COSTS, ((0, ballast), (0, 0)))
    return hbmols.Problem(
        lambda x: time.sleep(pause) or x @ table[:2].T, hbmols.Binary(30), "a,b", **options
    )


def assert_true(result):
    assert len(result)
    np.testing.assert_array_equal(result.objectives, result.solutions @ COSTS.T, strict=True)


def new_pool():
    return ProcessPoolExecutor(2, multiprocessing.get_context("spawn"))


@pytest.fixture(scope="module")
def pool():
    with new_pool() as pool:
        yield pool


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("options", [{}, {"batch": True}, {"ballast": 5000}])
def test_a_lambda_runs_on_other_processes(options, algorithm, pool):
    result = hbmols.solve(problem_of(**options), evaluations=60, algorithm=algorithm, executor=pool)
    assert_true(result)
    assert (result.evaluations, result.settings.threads) == (60, 2)


def test_a_small_space_is_exhausted_by_workers(pool):
    problem = hbmols.Problem(lambda x: (x[0], -x.sum()), hbmols.Binary(6))
    result = hbmols.solve(problem, time=60, executor=pool)
    assert (result.stopped, result.evaluations, len(result)) == ("exhausted", 64, 2)


def test_one_long_call_holds_up_no_other_worker():
    calls, count, others_done = [], itertools.count(), threading.Event()

    def uneven(x):
        if (number := next(count)) == 0:
            assert others_done.wait(60)
        elif number == 90:
            others_done.set()
        return COSTS @ x

    with ThreadPoolExecutor(3) as threads:
        problem = hbmols.Problem(plain(uneven, calls), hbmols.Binary(30), "a,b")
        assert_true(hbmols.solve(problem, evaluations=100, executor=threads))
    assert len(calls) == 100 and are_distinct(calls)


@pytest.mark.parametrize("algorithm", ["auto", "hbmols"])
def test_ctrl_c_does_not_wait_for_a_worker(algorithm):
    count, released = itertools.count(), threading.Event()

    def stuck(x):
        if next(count) == 20:
            os.kill(os.getpid(), signal.SIGINT)
            released.wait(60)
        return COSTS @ x

    with ThreadPoolExecutor(1) as threads:
        problem = hbmols.Problem(stuck, hbmols.Binary(30), "a,b")
        result = hbmols.solve(problem, evaluations=999, algorithm=algorithm, executor=threads)
        assert result.stopped == "interrupt" and result.evaluations <= 20
        released.set()
    assert_true(result)


def test_an_exception_comes_back_with_its_place(pool):
    problem = hbmols.Problem(lambda x: {}["key"], hbmols.Binary(30), "a,b")
    with pytest.raises(KeyError) as caught:
        hbmols.solve(problem, evaluations=50, executor=pool)
    assert "in <lambda>" in caught.value.__notes__[0]


def test_what_cannot_be_sent_or_used_is_refused(pool):
    lock = threading.Lock()
    problem = hbmols.Problem(lambda x: (x[0], lock.locked()), hbmols.Binary(30))
    with pytest.raises(hbmols.InputError, match=r"cannot be sent.*lock.*ThreadPoolExecutor"):
        hbmols.solve(problem, executor=pool)
    with pytest.raises(hbmols.InputError, match="executor must be"):
        hbmols.solve(problem, executor=4)
    with pytest.raises(hbmols.InputError, match="your own function"):
        hbmols.solve(hbmols.read("ta001"), executor=pool)


@pytest.mark.parametrize("algorithm", ["auto", "hbmols"])
def test_a_dead_process_loses_no_finished_call(algorithm, tmp_path):
    log, table = tmp_path / "calls", COSTS

    def fatal(x):
        if log.exists() and log.stat().st_size >= 20:
            os._exit(1)
        with log.open("a") as file:
            file.write(".")
        return time.sleep(0.021) or table @ x

    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as doomed:
        problem = hbmols.Problem(fatal, hbmols.Binary(30), "a,b")
        result = hbmols.solve(problem, evaluations=500, algorithm=algorithm, executor=doomed)
    assert_true(result)
    assert (result.stopped, len(result.tried.solutions)) == ("error", 20)
    assert "keeps the finished calls" in result.notices[0]


def test_a_cluster_that_loses_a_worker_then_the_last_and_then_its_scheduler(
    tmp_path,
    dask,
    monkeypatch,
    caplog,
):
    distributed = pytest.importorskip("distributed")

    monkeypatch.setattr(cluster_watch, "_CHECK_SECONDS", 0.05)
    address, scheduler, (first, last) = start_cluster(dask, tmp_path, 2)

    def solve(doomed, **budget):
        def kill(now):
            if now.evaluations > 5:
                doomed.kill()

        return hbmols.solve(problem_of(0.01), executor=client, callback=kill, **budget)

    with distributed.Client(address, set_as_default=False, timeout=20) as client:
        client.wait_for_workers(2, timeout=120)
        result = solve(first, evaluations=60)
        assert_true(result)
        assert (result.stopped, result.evaluations, first.wait(60)) == ("evaluations", 60, -9)

        monkeypatch.setattr(cluster_watch, "_WAIT_FOR_WORKERS_SECONDS", 0.1)
        result = solve(last, evaluations=10**6)
        assert_true(result)
        assert "has lost its last worker" in caplog.text and "no other came" in result.notices[0]

        threading.Timer(0.3, scheduler.kill).start()
        with pytest.raises(RuntimeError, match="scheduler"):
            hbmols.solve(problem_of(), evaluations=10**6, executor=client)
        assert "no workers yet" in caplog.text
        client.close(timeout=1)

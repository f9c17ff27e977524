import os

from hbmols.study.running.local import run_locally
from hbmols.study.running.results import Failure


def die_on_two(number):
    if number == 2:
        os._exit(7)
    return b"%d" % number


def test_a_process_that_dies_costs_one_run():
    results = dict(run_locally([1, 2, 3], 1, die_on_two))
    failure = results.pop(2)
    assert isinstance(failure, Failure) and "exit code 7" in failure.reason
    assert results == {1: b"1", 3: b"3"}

"""Jobs that overlap in several threads leave the process as they found it."""

import os
import subprocess
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import pytest
import threadpoolctl
from scipy import stats

from hullsure import form
from hullsure.probability import Normal

VARIABLES = {"R": Normal(mean=25, std=3), "S": Normal(mean=10, std=4)}


OVERLAPPING_JOBS = """
import threading
from concurrent.futures import ThreadPoolExecutor
import scipy.special, threadpoolctl
from hullsure import form

variables = {"R": {"dist": "normal", "mean": 3, "std": 1}}
first_began, second_began, first_ended = (threading.Event() for _ in range(3))

def first(R):
    first_began.set()
    assert second_began.wait(60)
    return R

def second(R):
    second_began.set()
    assert first_ended.wait(60)
    return R

before = threadpoolctl.threadpool_info()
with ThreadPoolExecutor(2) as pool:
    earlier = pool.submit(form, first, variables)
    assert first_began.wait(60)
    later = pool.submit(form, second, variables)
    earlier.result()
    first_ended.set()
    later.result()
    assert threadpoolctl.threadpool_info() == before
"""


def test_blas_gets_its_threads_back_when_the_job_that_began_last_ends_last():
    # In a new process, since threadpoolctl may obey only the first thread that has called it.
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    subprocess.run([sys.executable, "-c", OVERLAPPING_JOBS], env=environment, check=True, timeout=120)


def test_a_job_inside_a_limit_state_leaves_the_outer_job_its_one_thread():
    threads = set()

    def index_above_two(S):
        beta = form("R - S", VARIABLES | {"S": S}).beta
        threads.update(pool["num_threads"] for pool in threadpoolctl.threadpool_info())
        return beta - 2

    # The inner index is (25 − S)/3, which is 2 at S = 19.
    with threadpoolctl.threadpool_limits(2):
        assert form(index_above_two, {"S": VARIABLES["S"]}).beta == pytest.approx(9 / 4)
    assert threads == {1}


def test_scipy_variables_leave_the_warning_filters_alone():
    def pf(limit):
        return form(f"{limit} - x", {"x": stats.logistic()}).pf

    pf(1)
    before = list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(pf, range(1, 9))) == pytest.approx(stats.logistic.sf(range(1, 9)))
    assert warnings.filters == before

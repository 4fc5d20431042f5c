"""Small matrices keep to one BLAS thread, and the user's setting comes back afterwards."""

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import thinship as ts
from thinship.calibration import fit
from thinship.identification import search
from thinship.support.threads import one_blas_thread


def blas_threads():
    return {each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"}


@pytest.fixture(autouse=True)
def two_threads():
    with threadpool_limits(2, user_api="blas"):
        if blas_threads() != {2}:
            pytest.skip("this BLAS has no threads to set")
        yield
        assert blas_threads() == {2}


def test_limit_lasts_until_the_last_of_overlapping_callers_leaves():
    first, second = one_blas_thread(), one_blas_thread()
    first.__enter__(), second.__enter__()
    first.__exit__(None, None, None)
    assert blas_threads() == {1}
    second.__exit__(None, None, None)


@pytest.mark.parametrize(
    ("module", "step", "call"),
    [
        (search, "_search", lambda: ts.identify(ts.Record(np.arange(99), np.zeros(99)))),
        (fit, "misfit", lambda: ts.calibrate(ts.Michell(ts.Wigley(), 0.3))),
    ],
    ids=["identify", "calibrate"],
)
def test_fits_run_on_one_thread_even_when_they_fail(module, step, call, monkeypatch):
    def report(*_):
        raise RuntimeError(blas_threads())

    monkeypatch.setattr(module, step, report)
    with pytest.raises(RuntimeError, match=r"^\{1\}$"):
        call()

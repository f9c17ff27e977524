import io
from datetime import datetime

import numpy as np
import openpyxl

from hbmols import FlowShop
from hbmols.report.bounds import bounds_in_words
from hbmols.report.page import render_page
from hbmols.report.workbook import render_workbook
from tests.report import runs


def run_of(order, **options):
    """The order 1, 0 ends after 8 hours, at the bound. The other takes 11."""
    shop = FlowShop([[5, 2], [1, 4]], jobs=["a", "b"], unit="hours", **options)
    return runs.run_of(shop, shop.evaluate([order]), np.array([order]))


def test_a_bound_that_is_met_is_called_the_best_possible_in_every_output():
    run = run_of([1, 0], objectives="makespan")
    (sentence,) = bounds_in_words(run)
    assert "8 h" in sentence and "best possible" in sentence
    assert sentence.encode() in render_page(run)
    summary = openpyxl.load_workbook(io.BytesIO(render_workbook(run)))["Summary"]
    assert sentence in [row[1] for row in summary.values]


def test_a_near_bound_gives_the_date_and_the_gap():
    run = run_of([0, 1], objectives="makespan", release=[2, 2], start=datetime(2027, 3, 1, 6))
    (sentence,) = bounds_in_words(run)
    assert "before Mon 1 Mar 16:00" in sentence and "3 h" in sentence


def test_a_bound_that_is_far_off_or_zero_is_not_mentioned():
    assert bounds_in_words(run_of([0, 1], objectives="makespan")) == []
    assert bounds_in_words(run_of([0, 1], objectives="tardiness", due=[99, 99])) == []


def test_a_users_function_has_no_bounds():
    run = runs.sphere(5, 2)
    assert run.bounds is None and bounds_in_words(run) == []

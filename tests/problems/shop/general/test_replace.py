"""A changed copy of a shop is one call, also where the shop came from a saved run."""

from datetime import timedelta

import numpy as np
import pytest

import hbmols
from hbmols import Job, JobShop, Step
from hbmols.fields import Fields
from tests.problems.shop.general.reference import random_shop


@pytest.mark.parametrize("seed", range(12))
def test_a_restored_shop_changes_as_the_stated_one_does(seed):
    rng = np.random.default_rng(seed)
    stated = random_shop(rng, jobs=6)
    restored = JobShop.from_data(Fields(stated.to_data(), "run"), stated.objectives)
    restored.name, solutions = stated.name, stated.space.sample(5, rng)
    assert stated.replace().fingerprint() == stated.fingerprint()
    assert restored.replace().fingerprint() == stated.fingerprint()
    later = {"start": stated.start + timedelta(hours=5), "closed": [(30, 900)]}
    values = [shop.replace(**later).evaluate(solutions).tolist() for shop in (stated, restored)]
    assert values[0] == values[1] != stated.evaluate(solutions).tolist()


def test_a_copy_keeps_the_other_columns_of_the_jobs_that_stay():
    frame, cart = (
        Job("Frame", [Step({"Saw": 5}), Step({"Weld": 7})]),
        Job("Cart", [Step({"Saw": 3})]),
    )
    shop = JobShop([frame, cart], name="Monday")
    shop.carry({"Customer": ["Oak", "Elm"]})
    copy = shop.replace(jobs=[Job("Rush", [Step({"Drill": 2})]), frame])
    assert (copy.name, copy.jobs, shop.jobs) == ("Monday", ("Rush", "Frame"), ("Frame", "Cart"))
    assert copy.workshops[0].carried == {"Customer": ("", "Oak", "Oak")}
    with pytest.raises(hbmols.InputError, match="due dates"):
        shop.replace(objectives="tardiness")

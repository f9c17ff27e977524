"""A shop of machines alone, but for pins or a plan in force, is first searched without these."""

import dataclasses
import math
from collections.abc import Sequence

from hbmols.native.chance import Rng
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.numbers import Integers
from hbmols.problems.shop.general.resources.plans import BEHIND, Listing, Plan
from hbmols.problems.shop.general.resources.relaxation import binds_beyond_pins
from hbmols.problems.shop.objectives import CHANGES
from hbmols.problems.simpler import Simpler

# The serial builder soon does as well on fewer steps, or where more of them are fixed.
_FEWEST_STEPS, _MOST_FIXED = 100, 0.15
# The share of the budget, where few changes are wanted too, and otherwise.
_BESIDE_CHANGES, _ALONE = 0.3, 0.5


def without_pins(listing: Listing, objectives: Sequence[str]) -> Simpler | None:
    shop, kinds = listing.shop, [kind for kind in objectives if kind != CHANGES]
    if shop.steps < _FEWEST_STEPS or len(listing.leading) > _MOST_FIXED * shop.steps:
        return None
    if not kinds or listing.one_order or binds_beyond_pins(shop):
        return None
    plain = dataclasses.replace(shop, resources=None)

    def new_kernel(meter: Meter, rng: Rng) -> Kernel:
        from hbmols.problems.shop.general.overtaking.kernel import job_shop_kernel

        return job_shop_kernel(plain, kinds, meter, rng)

    def lift(modes: Integers) -> Integers:
        steps = shop.step_of_mode[modes]
        by_step = modes[steps.argsort()]
        crews = [listing.resources.usual_crew[mode] for mode in by_step.tolist()]
        steps = steps[listing.needed_by[steps].argsort(kind="stable")]
        listed = by_step[listing.in_order(steps)].tolist()
        return listing.row_of(Plan(listed, [BEHIND] * shop.steps, crews))

    if CHANGES in objectives:
        return Simpler(new_kernel, lift, math.inf, _BESIDE_CHANGES, if_warm=True)
    return Simpler(new_kernel, lift, math.inf, _ALONE)

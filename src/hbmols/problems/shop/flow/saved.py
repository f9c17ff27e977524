"""One flow shop's fields in a saved run."""

import dataclasses
from typing import Any

from hbmols import limits
from hbmols.fields import Fields
from hbmols.problems.numbers import in_units
from hbmols.problems.shop.flow.flow_data import FlowData, build_flow_data
from hbmols.problems.shop.workshop import NEVER


def shop_data(shop: FlowData) -> dict[str, Any]:
    due = zip(in_units(shop.due, shop.time_scale).tolist(), shop.due == NEVER, strict=True)
    data = {
        "times": in_units(shop.times, shop.time_scale).tolist(),
        "due": [None if never else date for date, never in due],
        "release": in_units(shop.release, shop.time_scale).tolist(),
        "weight": in_units(shop.weight, shop.weight_scale).tolist(),
    }
    if shop.families:
        data["families"] = list(shop.families)
        data["family"] = shop.family.tolist()
        data["changeovers"] = in_units(shop.changeovers, shop.time_scale).tolist()
    return data


def restore_shop(data: Fields) -> FlowData:
    times = data.array("times", None, None)
    jobs = len(times)
    families = data.texts("families") if data.has("families") else ()
    family = changeovers = None
    if families:
        limits.check_count("families", len(families), limits.FAMILIES)
        family = data.array("family", jobs, whole=True).tolist()
        if min(family, default=0) < 0 or max(family, default=0) != len(families) - 1:
            raise data.error("family", f"must number the families from 0 to {len(families) - 1}")
        changeovers = data.array("changeovers", len(families), len(families))
    due = data.array("due", jobs, gaps=True)
    release, weight = data.array("release", jobs), data.array("weight", jobs)
    shop = build_flow_data(times, due, release, weight, family, changeovers)
    return dataclasses.replace(shop, families=families)

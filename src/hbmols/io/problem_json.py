"""A problem as plain data, in the user's units, and back."""

import dataclasses
from datetime import datetime
from typing import Any

from hbmols import limits
from hbmols.io.json_fields import Fields
from hbmols.problems.base import BaseProblem
from hbmols.problems.custom.outline import Outline
from hbmols.problems.flowshop.model import SECONDS_IN, FlowShop
from hbmols.problems.flowshop.shop import NEVER, Shop
from hbmols.problems.numbers import Integers
from hbmols.problems.qap.model import QAP
from hbmols.problems.spaces import Binary, Integer, Permutation, Space


def problem_data(problem: BaseProblem) -> dict[str, Any]:
    """All that a saved run keeps of a problem. Equal problems give equal data."""
    common = {
        "name": problem.name,
        "objectives": list(problem.objectives),
        "notices": list(problem.notices),
    }
    if isinstance(problem, FlowShop):
        return {
            "kind": "flowshop",
            **common,
            "jobs": problem.jobs and list(problem.jobs),
            "machines": problem.machines and list(problem.machines),
            "unit": problem.unit,
            "start": problem.start and problem.start.isoformat(),
            "shops": [_shop_data(shop) for shop in problem._shops],
        }
    if isinstance(problem, QAP):
        return {
            "kind": "qap",
            **common,
            "distance": _in_units(problem._distance, problem._distance_scale),
            "flows": _in_units(problem._flows, problem._flow_scale),
        }
    space = _space_data(problem.space)
    return {"kind": "custom", **common, "maximize": list(problem.maximize), "space": space}


def _in_units(ticks: Integers, scale: int) -> list[Any]:
    return (ticks if scale == 1 else ticks / scale).tolist()


def _shop_data(shop: Shop) -> dict[str, Any]:
    due = zip(_in_units(shop.due, shop.time_scale), shop.due == NEVER, strict=True)
    data = {
        "times": _in_units(shop.times, shop.time_scale),
        "due": [None if never else date for date, never in due],
        "release": _in_units(shop.release, shop.time_scale),
        "weight": _in_units(shop.weight, shop.weight_scale),
    }
    if shop.families:
        data["families"] = list(shop.families)
        data["family"] = shop.family.tolist()
        data["changeovers"] = _in_units(shop.changeovers, shop.time_scale)
    return data


def _space_data(space: Space) -> dict[str, Any]:
    if isinstance(space, Integer):
        return {"kind": "integer", "low": space.low.tolist(), "high": space.high.tolist()}
    return {"kind": "binary" if isinstance(space, Binary) else "permutation", "size": space.size}


def restore_problem(data: Fields) -> BaseProblem:
    """The inverse of `problem_data`. A user's problem comes back without its function."""
    kind = data.text("kind", ("flowshop", "qap", "custom"))
    objectives = data.texts("objectives")
    problem: BaseProblem
    if kind == "flowshop":
        shops = [_restore_shop(shop, data) for shop in data.children("shops")]
        if not shops:
            raise data.error("shops", "is empty")
        problem = FlowShop.join(shops, objectives)
    elif kind == "qap":
        distance, flows = data.array("distance", None, None), data.array("flows", None, None, None)
        problem = QAP(distance, flows, objectives=objectives)
    else:
        problem = Outline(_restore_space(data.child("space")), objectives, data.texts("maximize"))
    problem.name, problem.notices = data.text("name"), data.texts("notices")
    return problem


def _restore_shop(data: Fields, problem: Fields) -> FlowShop:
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
    shop = FlowShop(
        times,
        data.array("due", jobs, gaps=True),
        release=data.array("release", jobs),
        weight=data.array("weight", jobs),
        family=family,
        changeovers=changeovers,
        objectives="makespan",
        jobs=problem.texts("jobs") if problem.has("jobs") else None,
        machines=problem.texts("machines") if problem.has("machines") else None,
        unit=problem.text("unit", tuple(SECONDS_IN)) if problem.has("unit") else None,
        start=_restore_start(problem) if problem.has("start") else None,
    )
    shop._shops = (dataclasses.replace(shop._shops[0], families=families),)
    return shop


def _restore_start(problem: Fields) -> datetime:
    try:
        return datetime.fromisoformat(problem.text("start"))
    except ValueError:
        raise problem.error("start", "must be a date and time, such as 2026-03-02T06:00") from None


def _restore_space(data: Fields) -> Space:
    kind = data.text("kind", ("permutation", "binary", "integer"))
    if kind == "integer":
        low = data.array("low", None, whole=True)
        return Integer(low, data.array("high", len(low), whole=True))
    return (Binary if kind == "binary" else Permutation)(data.count("size"))

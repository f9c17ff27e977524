"""A line as the data of a flow shop, whose kernel is far quicker."""

import dataclasses
from collections.abc import Sequence

import numpy as np

from hbmols.problems.shop.data import ShopData
from hbmols.problems.shop.flow.flow_data import FlowData
from hbmols.problems.shop.flow.objectives import KINDS
from hbmols.problems.shop.general.shop import Feature, Shop


def as_flow_shop(shop: Shop, objectives: Sequence[str]) -> FlowData | None:
    """None if the line has a feature or an objective that flow shops lack."""
    if shop.features & ~Feature.CHANGEOVERS or shop.wait.any() or set(objectives) - set(KINDS):
        return None
    used, tables = np.unique(shop.table, return_inverse=True)
    fields = {field.name: getattr(shop, field.name) for field in dataclasses.fields(ShopData)}
    return FlowData(
        **fields | {"changeovers": shop.changeovers[used].max(axis=0)},
        times=shop.time.reshape(len(shop.due), -1),
        by_machine=(shop.changeovers[used], tables) if len(used) > 1 else None,
    )

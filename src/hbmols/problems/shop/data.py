"""The data that flow shops and general shops have alike, checked and in whole ticks."""

from dataclasses import dataclass
from typing import Any

from hbmols.problems.numbers import Integers
from hbmols.problems.shop.workshop import NEVER, Workshop


@dataclass(frozen=True, eq=False)
class ShopData:
    """Times are in ticks: `time_scale` of them make one of the user's units."""

    # By job.
    release: Integers
    due: Integers  # NEVER where a job has none
    weight: Integers  # `weight_scale` times the user's weights
    family: Integers  # its index into `families` and into a table of `changeovers`

    changeovers: Integers  # [from, to] in a flow shop, and [table, from, to] in a general one
    families: tuple[str, ...]  # empty where the jobs have none
    time_scale: int
    weight_scale: int
    rounded: bool  # whether a value had more decimals than the ticks hold

    @property
    def has_due_dates(self) -> bool:
        return bool((self.due != NEVER).any())

    def workshop(self, **fields: Any) -> Workshop:
        """The shop for the outputs. `fields` are those that this data does not hold."""
        return Workshop(
            time_scale=self.time_scale,
            due=self.due,
            release=self.release,
            weight=self.weight / self.weight_scale,
            family=self.family,
            families=self.families,
            has_changeovers=bool(self.changeovers.any()),
            **fields,
        )

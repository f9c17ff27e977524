"""As much of an earlier shop as the texts of its front tell: its jobs, routes and machines."""

from collections import Counter
from collections.abc import Collection, Sequence

import numpy as np

from hbmols.errors import InputError
from hbmols.problems.numbers import Integers
from hbmols.problems.order_text import split_names
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.records import Job, Step

_MOST_TEXTS = 50


def shop_of_texts(texts: Sequence[str], today: Collection[str]) -> tuple[JobShop, Integers] | None:
    """A shop whose steps all take a time of 1, and a spread of the texts as its solutions.

    None unless the texts are plans of one shop, most of whose jobs are among those of `today`.
    """
    rows = np.unique(np.linspace(0, len(texts) - 1, _MOST_TEXTS).round().astype(np.int64))
    texts = [texts[row] for row in rows]
    plans = [split_names(text) for text in texts]
    is_line = not all(" @ " in label for label in plans[0])
    routes: dict[str, list[dict[str, float]]] = {}
    for plan in plans:
        seen: Counter[str] = Counter()
        for label in plan:
            job, _, machine = (label, "", "line") if is_line else label.partition(" @ ")
            route = routes.setdefault(job if is_line else job.replace("@@", "@"), [])
            route += [{}] * (seen[job] == len(route))
            route[seen[job]][machine] = 1
            seen[job] += 1
    if len(routes) < 2 or 2 * len(routes.keys() & set(today)) <= len(routes):
        return None
    try:
        jobs = (Job(name, list(map(Step, route))) for name, route in routes.items())
        shop = JobShop(jobs, overtaking=not is_line)
        return shop, np.array([shop.parse_solution(text) for text in texts])
    except InputError:
        return None

"""A list of operations as text: "Frame @ Saw > Cart @ Weld 1 > Frame @ Weld 2".

A job's first entry is its first step, and so on.
"""

import numpy as np

from hbmols.errors import InputError, quoted
from hbmols.problems.numbers import Integers
from hbmols.problems.order_text import format_orders, split_names
from hbmols.problems.shop.general.shop import Shop
from hbmols.problems.shop.workshop import Workshop


def format_lists(shop: Shop, workshop: Workshop, solutions: Integers) -> list[str]:
    used, entries = np.unique(solutions, return_inverse=True)
    return format_orders(entries.reshape(solutions.shape), _labels(shop, workshop, used))


def parse_list(shop: Shop, workshop: Workshop, text: str) -> Integers:
    labels = _labels(shop, workshop, np.arange(len(shop.time)))
    modes = {label: mode for mode, label in enumerate(labels)}
    next_step, solution = shop.first_step[:-1].tolist(), []
    for label in split_names(text):
        if label not in modes:
            raise InputError(f'{quoted(label)} is no "job @ machine" of this shop.')
        job, mode = shop.job_of_step[shop.step_of_mode[modes[label]]], None
        if next_step[job] < shop.first_step[job + 1]:
            mode = shop.mode_on(next_step[job], shop.machine[modes[label]])
        if mode is None:
            raise InputError(f"{quoted(label)} is not the next step of that job.")
        next_step[job] += 1
        solution.append(mode)
    return np.array(solution)


def _labels(shop: Shop, workshop: Workshop, modes: Integers) -> list[str]:
    jobs = [name.replace("@", "@@") for name in workshop.jobs]  # so that no two labels are alike
    pairs = zip(shop.job_of_step[shop.step_of_mode[modes]], shop.machine[modes], strict=True)
    return [f"{jobs[job]} @ {workshop.machines[machine]}" for job, machine in pairs]

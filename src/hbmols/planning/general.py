"""Whatever was read, as the general shop that a board works on."""

from collections.abc import Mapping
from dataclasses import replace

from hbmols.errors import InputError
from hbmols.planning.words import sentence
from hbmols.problems.base import BaseProblem
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.records import Job, Step

_OVERTAKING = (
    "Each machine may take the jobs in an order of its own. If all must keep one order, set "
    "overtaking to no. Such a line has no frozen window, and cannot go on as planned."
)


def general_shop(problem: BaseProblem, as_line: bool) -> JobShop:
    """A line lets its jobs overtake, unless it is to stay one."""
    if len(problem.workshops) != 1:
        cause = "several lines that share an order" if problem.workshops else "no shop"
        raise InputError(f"{problem.name}: a board plans one shop, and this is {cause}.")
    shop = problem if isinstance(problem, JobShop) else _line(problem)
    notices = problem.notices
    if not shop.records.overtaking and not as_line:
        shop, notices = _with_overtaking(shop), (*notices, _OVERTAKING)
    shop.notices = tuple(map(sentence, notices))
    return shop


def _line(flow_shop: BaseProblem) -> JobShop:
    workshop, data = flow_shop.workshops[0], flow_shop.to_data()["shops"][0]
    families = data.get("families", ())
    jobs = [
        Job(
            name,
            [Step({m: t}) for m, t in zip(workshop.machines, data["times"][job], strict=True)],
            release=data["release"][job],
            due=data["due"][job],
            weight=data["weight"][job],
            family=families[data["family"][job]] if families else None,
        )
        for job, name in enumerate(workshop.jobs)
    ]
    rows = zip(families, data.get("changeovers", ()), strict=True)
    line = JobShop(
        jobs,
        objectives=flow_shop.objectives,
        machines=workshop.machines,
        changeovers={family: dict(zip(families, row, strict=True)) for family, row in rows},
        overtaking=False,
        unit=workshop.unit,
        start=workshop.start,
        name=flow_shop.name,
    )
    line.carry(workshop.carried)
    return line


def _with_overtaking(line: JobShop) -> JobShop:
    """A job no longer queues at a machine that it only passes."""
    workshop, jobs, kept = line.workshops[0], [], []
    for first, job in zip(workshop.first_step.tolist(), line.records.jobs, strict=False):
        places = [place for place, step in enumerate(job.steps) if _takes_time(step)] or [0]
        jobs.append(replace(job, steps=[job.steps[place] for place in places]))
        kept += [first + place for place in places]
    shop = line.replace(jobs=jobs, overtaking=True)
    shop.carry({name: [texts[step] for step in kept] for name, texts in workshop.carried.items()})
    return shop


def _takes_time(step: Step) -> bool:
    times = step.times.values() if isinstance(step.times, Mapping) else [step.times]
    return bool(any(times) or step.wait or step.wait_days)

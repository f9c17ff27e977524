"""What late jobs wait for, in a shop with more than machines. `parts/reasons.js` says the same."""

from collections import Counter, defaultdict

import numpy as np

from hbmols.problems.shop.details import Cause
from hbmols.problems.shop.schedule import Schedule
from hbmols.report import wording
from hbmols.report.times import Times

# Beside a machine, another cause of a delay is named from this share of its time on.
_NAMED_SHARE = 0.1


def reasons_for_delays(schedule: Schedule, times: Times) -> dict[int, str]:
    """By late job, such as "11 h for Weld 3 and 4 h for Kim"."""
    shop, reasons = schedule.operations.workshop, {}
    for job, waits in _waits_of_late_jobs(schedule).items():
        first, *others = waits.most_common()
        beside = [one for one in others if one[0] not in shop.machines][:1]
        is_named = first[0] in shop.machines and beside and beside[0][1] >= _NAMED_SHARE * first[1]
        reasons[job] = " and ".join(
            f"{times.spell(time / shop.time_scale, 'work')} for {against}"
            for against, time in [first, *beside * bool(is_named)]
        )
    return reasons


def _waits_of_late_jobs(schedule: Schedule) -> dict[int, Counter[str]]:
    """Those that another plan could shorten, by what they are against."""
    operations, shop, late = schedule.operations, schedule.operations.workshop, schedule.late_by > 0
    if schedule.details is None or operations.ready is None:
        return {}
    steps, jobs, found = operations.steps, operations.job.tolist(), []
    row_of = np.argsort(steps)
    for step, awaited in shop.after.items():
        row = row_of.item(step)
        ready, job = operations.ready.item(row), jobs[row]
        since = (
            operations.end[row_of[step - 1]] if operations.step[row] else max(0, shop.release[job])
        )
        if last := [shop.jobs[one] for one in awaited if schedule.completion[one] == ready]:
            found.append((step, job, wording.some_of(last, 3), ready - int(since)))
    waits = np.column_stack(schedule.details.waits)
    for row, cause, subject, time in waits[late[operations.job[waits[:, 0]]]].tolist():
        machine = shop.machines[operations.machine[row]]
        if cause >= Cause.BUSY:
            against = shop.resources.names[subject]
        elif cause == Cause.PIN_AHEAD:
            against = f"the pin of {shop.jobs[jobs[subject]]}"
        else:
            against = {
                Cause.MACHINE: machine,
                Cause.CHANGEOVER: machine,
                Cause.PIN: "its pin",
                Cause.FROZEN: "its frozen start",
                Cause.LOAD: f"its load in {machine}",
            }.get(cause, "")
        found.append((steps.item(row), jobs[row], against, time))
    totals: dict[int, Counter[str]] = defaultdict(Counter)
    for _, job, against, time in sorted(found, key=lambda wait: wait[0]):
        if late[job] and against and time > 0:
            totals[job][against] += time
    return totals

"""A board as the page reads it."""

from typing import Any

import numpy as np

from hbmols.io.table.options import ROLES
from hbmols.planning import moves
from hbmols.planning.board import Board, NotFound
from hbmols.planning.costs import Cost, cost_of, job_rows
from hbmols.planning.edits import machine_shifts, spans_of, step_in_words
from hbmols.planning.plan import LATE_JOBS, Plan
from hbmols.planning.search import Search
from hbmols.planning.state import MAIN, Draft, Offer
from hbmols.planning.words import sentence
from hbmols.problems.base import digest
from hbmols.problems.shop.general.model import JobShop
from hbmols.problems.shop.general.records import Weekly
from hbmols.problems.shop.objectives import possible_kinds
from hbmols.problems.shop.shifts import shifts_in_words
from hbmols.report import wording
from hbmols.report.page_data import front_data, times_data
from hbmols.report.plan_packer import PlanPacker
from hbmols.report.terms import term_of
from hbmols.report.times import Times
from hbmols.report.understood import jobs_in_words, totals_in_words, totals_of

View = dict[str, Any]

_SHOWN_JOBS = 5


def state_view(board: Board) -> View:
    state, searches = board.state, dict(board.searches)
    drafts, in_force = state.drafts, board.ref_in_force(state.drafts.main)

    def entry(ref: str, draft: Draft) -> View:
        scenario = drafts.scenarios.get(ref)
        return {
            "ref": ref,
            "name": board.name(ref),
            "isQuote": bool(scenario and scenario.quoted is not None),
            "key": draft.solution and key_of(draft),
            "front": draft.front,
            "point": draft.point,
            "notices": draft.notices,
            "search": _search(searches[ref]) if ref in searches else None,
        }

    return {
        "revision": state.revision,
        "folder": str(board.folder.path),
        "undo": state.undo[-1].action if state.undo else None,
        "redo": state.redo[-1].action if state.redo else None,
        "data": {
            "key": f"{state.data_version}.{drafts.data_version}",
            "files": [file.name for file in (*state.data.files, *state.data.tables.values())],
            "accepted": bool(drafts.main) and drafts.data_version == state.data_version,
        },
        "main": drafts.main and entry(MAIN, drafts.main),
        "scenarios": [entry(ref, one.draft) for ref, one in drafts.scenarios.items()],
        "releases": [
            {"ref": ref, "name": one.name, "made": one.made, "start": one.start}
            | {"inForce": ref == in_force}
            for ref, one in board.releases().items()
        ],
    }


def key_of(draft: Draft) -> str:
    return digest(repr(draft.situation), draft.solution)


def _search(search: Search) -> View:
    seconds = search.seconds
    return {
        "phase": search.phase,
        "running": search.is_running,
        "seconds": min(seconds, search.budget) if search.phase == "searching" else seconds,
        "budget": search.budget,
        "error": search.error and sentence(search.error),
    }


def data_view(board: Board) -> View:
    data = board.state.data
    reading = board.exports.reading(data)
    shop = reading.draft
    totals = totals_of(shop) if shop else None
    return {
        "files": [file.name for file in (*data.files, *data.tables.values())],
        "options": board.exports.options(data),
        "roles": ROLES,
        "tables": [
            {"label": one.label, "part": one.part, "columns": [c._asdict() for c in one.columns]}
            for one in reading.tables
        ],
        "questions": [
            vars(one) | {"text": sentence(one.text), "choices": list(map(vars, one.choices))}
            for one in reading.questions
        ],
        "error": reading.error and sentence(reading.error.message),
        # The notice that lists the columns says what the tables do.
        "notices": [sentence(text) for text in dict.fromkeys(reading.notices) if "\n" not in text],
        "size": shop and shop.size_in_words(),
        "totals": shop and totals and totals_in_words(shop, totals),
        "jobs": jobs_in_words(shop, _SHOWN_JOBS) if shop else [],
        "ready": shop is not None and not reading.questions,
    }


def plan_view(board: Board, ref: str) -> View:
    draft = None if board.release(ref) else board.draft(ref)
    plan = board.shops.plan(draft) if draft else board.plan(ref)
    shop = board.shops.shop(draft.situation) if draft and not plan else None
    shop = plan.shop if plan else shop
    assert shop is not None
    workshop, records = shop.workshops[0], shop.records
    situation = draft and draft.situation
    kinds = possible_kinds(workshop, has_current=records.current is not None)
    firsts = zip(workshop.first_step.tolist(), records.jobs, strict=False)
    return {
        "ref": ref,
        "key": key_of(draft) if draft else ref,
        "name": board.name(ref),
        "times": times_data(shop),
        "schedules": plan and PlanPacker(plan.as_result(), [0], plan.schedule).data([0]),
        "values": _values(plan) if plan else [],
        "objectives": shop.objectives,
        "offered": [
            {"name": term.name, "label": term.label, "best": term.best, "meaning": term.meaning}
            for term in (term_of(shop, kind) for kind in kinds)
        ],
        "start": shop.start and shop.start.isoformat(),
        "unit": shop.unit,
        "freeze": records.freeze,
        "freezeHours": situation and situation.freeze_hours,
        "inForce": board.ref_in_force(draft),
        "isLine": workshop.one_order,
        "pinned": workshop.resources.pinned,
        "frozen": workshop.resources.frozen,
        "running": [first for first, job in firsts if job.steps[0].running],
        "edits": [
            {"index": index, "kind": edit.__struct_config__.tag, "text": edit.in_words(records)}
            for index, edit in enumerate(situation.edits if situation else ())
        ],
        "marks": [
            {"index": index, "text": f"{_marked(board, draft, index)} is {mark.status}"}
            for index, mark in enumerate(situation.marks if situation else ())
        ],
        "notices": list(map(sentence, shop.notices)),
        **_stock(shop),
    }


def _marked(board: Board, draft: Draft | None, index: int) -> str:
    assert draft is not None
    mark, as_read = draft.situation.marks[index], board.shops.as_read(draft.situation.shop)
    return step_in_words(mark.job, mark.later_steps, as_read.records)


def _values(plan: Plan) -> list[View]:
    terms = ((term_of(plan.shop, name), value) for name, value in plan.values.items())
    return [
        {"name": term.name, "label": term.label, "value": value, "text": term.value(value)}
        for term, value in terms
    ]


def _stock(shop: JobShop) -> View:
    def hours(shifts: str | Weekly | None) -> str | None:
        return shifts_in_words(spans_of(shifts)) if isinstance(shifts, Weekly) else shifts

    records = shop.records
    return {
        "machines": [
            {"name": name, "shifts": hours(own)} for name, own in machine_shifts(records).items()
        ],
        "people": [vars(one) | {"shifts": hours(one.shifts)} for one in records.people or ()],
        "tools": list(records.tools or ()),
    }


def step_view(board: Board, ref: str, job: str, place: int) -> View:
    draft, plan = board.draft(ref), board.plan(ref)
    step = plan.step_number(job, place)
    fixed = moves.why_fixed(plan, step)
    machines = moves.eligible_machines(board.shops, draft.situation, plan, step)
    return {"machines": machines, "fixed": fixed and sentence(fixed)}


def front_view(board: Board, ref: str) -> View:
    draft = board.draft(ref)
    if draft.front is None:
        raise NotFound("this plan has no front. Search for one.")
    front, shop = board.front(draft.front), board.shops.shop(draft.situation)
    names, values = list(shop.objectives), np.array(front.values, np.float64)
    if front.late_jobs and shop.workshops[0].has_due_dates and LATE_JOBS not in names:
        names, values = [*names, LATE_JOBS], np.column_stack([values, front.late_jobs])
    terms = [term_of(shop, name) for name in names]
    data = front_data(shop, terms, values, front.picks, front.baselines) | {"chosen": front.chosen}
    offers = [_offer(offer, Times.of(shop)) for offer in front.offers or ()]
    free = [offer for offer in offers if not offer["late"]]
    quote = {"earliest": free[-1] if free else None, "earlier": [o for o in offers if o["late"]]}
    return {"id": draft.front, "front": data, "quote": quote if offers else None}


def _offer(offer: Offer, times: Times) -> View:
    delays = sorted(offer.delays.items(), key=lambda delay: -delay[1])
    total = times.spell(sum(offer.delays.values()), "elapsed")
    cost = f"{wording.count(len(delays), 'job')} later than promised, by {total} in all"
    return {
        "point": offer.point,
        "date": offer.completion,
        "text": times.spell(offer.completion, "end"),
        "cost": cost if delays else "No job later than promised",
        "late": [{"job": job, "by": times.spell(by, "elapsed")} for job, by in delays],
    }


def cost_view(cost: Cost | None) -> View | None:
    return cost and {
        "text": cost.sentence,
        "changes": [change._asdict() for change in cost.values],
        "moved": cost.moved,
        "late": [job.job for job in cost.changes.became_late],
        "onTime": [job.job for job in cost.changes.became_on_time],
    }


def comparison_view(board: Board, ref: str, other: str | None) -> View:
    other = other or board.ref_in_force(board.state.drafts.main) or MAIN
    before, after = board.plan(other), board.plan(ref)
    cost = cost_of(before, after)
    keys = "job", "before", "after", "shift", "text", "wasLate", "isLate"
    jobs = [dict(zip(keys, row, strict=True)) for row in job_rows(before, after, cost.changes)]
    return {"with": other, "name": board.name(other), "cost": cost_view(cost), "jobs": jobs}

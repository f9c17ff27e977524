"""How soon the planning board answers, over HTTP, on invented factories.

    python benchmarks/board.py                  # 500 jobs, 500 with people, and 5,000
    python benchmarks/board.py factory:2000     # or staffed:200

The targets at 500 jobs are a first plan within 2 s, and a drag answered within 0.3 s. A drag's
answer holds its cost and the whole new plan. Refused drags are left out, since they are quicker.
The factories come from the generators in ../shared/benchmark, and need them. With people, the
shop is handed over as it is, and no table is read.
"""

import gc
import json
import random
import statistics
import sys
import tempfile
import time
import urllib.error
import urllib.parse
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import Any

import hbmols
from hbmols.app import serving
from hbmols.planning import actions, drafts
from hbmols.planning.board import SECONDS, Board
from hbmols.planning.state import MAIN, Drafts

sys.path.append(str(Path(__file__).resolve().parents[2] / "shared/benchmark"))
import instances
import rules
import shops

CASES = ["factory:500", "staffed:500", "factory:5000"]
OBJECTIVES = ["makespan", "tardiness"]


class Page:
    """Asks as the board's page does."""

    def __init__(self, board: Board, address: str) -> None:
        self.board, (self._base, self._token) = board, address.split("/?token=")
        self._opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def ask(self, path: str, body: dict[str, Any] | None = None) -> Any:
        headers = {"X-Token": self._token, "X-Revision": str(self.board.state.revision)}
        data = None if body is None else json.dumps(body).encode()
        with self._opener.open(
            urllib.request.Request(f"{self._base}/api{path}", data, headers)
        ) as r:
            return json.load(r)

    def drags(self, count: int) -> str:
        """Random steps, by up to a shift sooner or two later, to any of their machines."""
        chance, seconds = random.Random(1), list[float]()
        for _ in range(3 * count):
            if len(seconds) == count:
                break
            job, step, _, start, _ = chance.choice(self.board.plan(MAIN).schedule.operations)
            able = self.ask(
                f"/plans/main/step?{urllib.parse.urlencode({'job': job, 'step': step})}"
            )
            move = {"job": job, "step": step, "start": start + chance.randint(-480, 960)}
            move |= {"machine": chance.choice(able["machines"] or [None]), "snap": True}
            try:
                seconds.append(timed(self.ask, "/plans/main/move", move))
                if len(seconds) > 1:  # many random pins would leave no step free to move
                    self.ask("/undo", {})
            except urllib.error.HTTPError as refusal:
                if refusal.code != 400:
                    raise
        if not seconds:
            return "all refused"
        return f"{statistics.median(seconds):.2f} ({max(seconds):.2f})"


def timed(function: Callable[..., Any], *arguments: Any) -> float:
    began = time.perf_counter()
    function(*arguments)
    return time.perf_counter() - began


def bringing(kind: str, name: str, folder: str) -> Callable[[Board], None]:
    """What gives a board the shop, and starts its search."""
    if kind == "factory":
        source, *flags = shops.factory(name).write(folder)
        table: Any = {flag[2:]: value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
        return lambda board: actions.begin_with(board, [source], "", table)
    shop = rules.as_product(instances.staffed(name), OBJECTIVES)

    def bring(board: Board) -> None:
        board.act("Begin", Drafts(drafts.with_new_data(board.shops, None, shop, False)))
        board.begin_search(MAIN, SECONDS)

    return bring


def measure(case: str) -> list[str]:
    kind, _, jobs = case.partition(":")
    count = 7 if int(jobs) <= 1_000 else 2
    with tempfile.TemporaryDirectory() as folder, Board(Path(folder, "board")) as board:
        bring = bringing(kind, f"{jobs}_1", folder)
        with serving(board) as address:
            page, began, polls = Page(board, address), time.perf_counter(), []
            bring(board)
            page.ask("/plans/main")
            by_rule = time.perf_counter() - began
            while not (main := page.ask("/state")["main"])["front"]:
                assert main["search"]["running"], main["search"]
                time.sleep(0.02)
            page.ask("/plans/main")
            searched = time.perf_counter() - began
            for _ in range(20):
                polls.append(timed(page.ask, "/state"))
                time.sleep(0.05)
            drags = page.drags(count)  # the first of them ends the search
            release = timed(page.ask, "/release", {})
            numbers = f"{by_rule:.2f}", f"{searched:.2f}", f"{max(polls):.3f}", drags
            return [case, *numbers, f"{release:.2f}", page.drags(count)]


def main() -> None:
    gc.set_threshold(200_000)  # as the command does
    for shop in shops.factory("12_1"), instances.staffed("12_1"):  # compile first
        hbmols.solve(rules.as_product(shop, OBJECTIVES), evaluations=10, threads=1)
    print("Seconds. For drags, the median and the longest.\n")
    print("| Shop | First plan | First searched plan | State, while searching | Drag ", end="")
    print("| Release | Drag after it |\n" + "| --- " * 7 + "|")
    for case in sys.argv[1:] or CASES:
        print(f"| {' | '.join(measure(case))} |", flush=True)


if __name__ == "__main__":
    main()

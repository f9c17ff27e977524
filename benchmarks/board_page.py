"""What the planning board costs the browser, on the factories of board.py.

    python benchmarks/board_page.py             # 500 and 5,000 jobs
    python benchmarks/board_page.py 2000

A figure is the processor time of the page's main thread: its scripts, layout and painting. It needs
Playwright and Chromium.
"""

import statistics
import sys
import tempfile
from pathlib import Path

from board import bringing
from playwright.sync_api import Page, sync_playwright

from hbmols.app import serving
from hbmols.planning.board import Board
from hbmols.planning.state import MAIN

sys.path.append(str(Path(__file__).resolve().parents[1]))
from tests.browser import FLAGS, find_chromium, settled

REPEATS = 5
WHEEL = "byId('gantt').dispatchEvent(new WheelEvent('wheel', { deltaX: 40 }))"
# Each is what comes first, and what is then measured. `turn` counts the repeats.
ACTIONS = {
    "Scroll": ("", "byId('gantt').scrollTop = 30 * turn"),
    "Slide a day": ("byId('show-day').click()", WHEEL),
    "Slide a week": ("byId('show-week').click()", WHEEL),
    "Choose a job": ("byId('show-all').click()", "await goTo('board', { job: jobs[turn] })"),
    "Zoom, by job": ("await goTo('board', { rows: 'job' })", "byId('zoom-in').click()"),
}


def run(page: Page, script: str, turn: int = 0) -> None:
    page.evaluate(
        f"""async (turn) => {{
            const {{ jobs }} = (await loadPlan("main")).schedule.shop;
            {script};
            await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
        }}""",
        turn,
    )


def measure(page: Page) -> list[str]:
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def milliseconds() -> float:
        metrics = session.send("Performance.getMetrics")["metrics"]
        return 1000 * next(one["value"] for one in metrics if one["name"] == "TaskDuration")

    def cost(script: str, turn: int) -> float:
        before = milliseconds()
        run(page, script, turn)
        return milliseconds() - before

    medians = []
    for first, script in ACTIONS.values():
        run(page, first)
        medians.append(statistics.median(cost(script, turn + 1) for turn in range(REPEATS)))
    return [f"{median:.0f}" for median in medians]


def main() -> None:
    print(f"Milliseconds, the median of {REPEATS}.\n\n| Jobs | {' | '.join(ACTIONS)} |")
    print("| --- " * (1 + len(ACTIONS)) + "|")
    for jobs in sys.argv[1:] or ["500", "5000"]:
        with tempfile.TemporaryDirectory() as folder, Board(Path(folder, "board")) as board:
            bringing("factory", f"{jobs}_1", folder)(board)
            board.stop(MAIN)
            with serving(board) as address, sync_playwright() as playwright:
                chromium = playwright.chromium.launch(executable_path=find_chromium(), args=FLAGS)
                page = chromium.new_page(viewport={"width": 1366, "height": 768})
                page.set_default_timeout(120_000)
                page.goto(address)
                print(f"| {int(jobs):,} | {' | '.join(measure(settled(page)))} |", flush=True)


if __name__ == "__main__":
    main()

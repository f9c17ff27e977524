"""The files that the manual's shell examples take for the reader's own, and small ones at that."""

import re
from pathlib import Path

import numpy as np

import hbmols
from hbmols.study.planning.published import MEANS
from tests.io.table.forms import write
from tests.manual.pages import ROOT, blocks

JOBS = [
    ["Job", "Saw", "Sand", "Due"],
    ["Desk", 30, 20, 45],
    ["Stool", 10, 40, 60],
    ["Shelf", 25, 5, 30],
]


def operations(path):
    rng = np.random.default_rng(1)
    rows = [
        [f"WO-{job}", 10 * step, machine, int(rng.integers(20, 200)), due]
        for job, due in enumerate(range(200, 1_000, 100))
        for step, machine in enumerate(rng.permutation(["Saw", "Mill", "Paint"]).tolist(), 1)
    ]
    write(path, {"Export": [["Order", "Step", "Work centre", "Time", "Due"], *rows]})


def edited_plan(path):
    operations(Path("operations.xlsx"))
    hbmols.solve(hbmols.read("operations.xlsx"), evaluations=100).save_operations(path, 0)


def runs(pattern):
    pattern.parent.mkdir()
    hbmols.solve(hbmols.read("ta001"), evaluations=1_000).save(pattern.parent / "run.json")


def qaplib(folder):
    """Made-up instances under the names of the paper's Table 9."""
    folder.mkdir()
    rng = np.random.default_rng(1)
    for name in " ".join(MEANS[9]).split():
        np.savetxt(
            folder / f"{name}.dat", rng.integers(9, size=(12, 6)), "%d", header="6", comments=""
        )


def study(path):
    """That of the manual, with one short run."""
    [text] = blocks(ROOT / "docs" / "studies.md", "toml")
    text = re.sub(r"(?m)^time = .*", "evaluations = 500", text)
    path.write_text(re.sub(r"(?m)^runs = .*", "runs = 1", text))


MAKERS = {
    "jobs.csv": lambda path: write(path, JOBS),
    "jobs.xlsx": lambda path: write(path, {"Jobs": JOBS}),
    "operations.xlsx": operations,
    "edited.csv": edited_plan,
    "mk01.txt": lambda path: path.write_text("2 3 1.5\n2 2 1 5 3 4 1 2 9\n1 1 3 7\n"),
    "nsga2.txt": lambda path: path.write_text("1297 3300\n1350 2900\n\n1324 3100\n"),
    "runs/*.json": runs,
    "qaplib": qaplib,
    "mine.toml": study,
}


def provide(words):
    """Make those of a command's inputs that are not in the current folder yet."""
    for name in (word.rpartition("=")[2] for word in words):
        if name in MAKERS and not any(Path().glob(name)):
            MAKERS[name](Path(name))

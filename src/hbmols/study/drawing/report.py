"""The tables and files that report on a study."""

from collections.abc import Iterator

from hbmols.io.atomic import write_atomically
from hbmols.study.assessing import agreement
from hbmols.study.assessing.findings import HYPERVOLUME, Findings
from hbmols.study.drawing.page import cautions, render_report
from hbmols.study.drawing.tables import (
    BOLD_RULE,
    SCORE_COLUMNS,
    Cell,
    Table,
    csv_bytes,
    latex_bytes,
    mean_cell,
    score_values,
)
from hbmols.study.experiment import Experiment
from hbmols.study.planning import paper
from hbmols.study.planning.plan import PAPER_ALGORITHMS, Instance
from hbmols.study.planning.published import CREDIT

_STAND_IN = "† A stand-in: drawn like the published instance, which could not be had."

Rows = dict[Instance, Findings]


class Report:
    """The report on the instances of a study that have been assessed."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment, self._study = experiment, experiment.study
        found = experiment.findings
        self._rows = {one: found[one] for one in self._study.instances if one in found}
        self._paper_tables: dict[int, Rows] = {}
        for instance, findings in self._rows.items():
            if instance.paper_row:
                self._paper_tables.setdefault(instance.paper_row[0], {})[instance] = findings

    def notices(self) -> list[str]:
        done, wanted = len(self._experiment.spent), len(self._experiment.tasks)
        partial = [f"The study is not complete: this report covers {done:,} of {wanted:,} runs."]
        return partial * (done < wanted) + cautions(list(self._rows.values()))

    def tables(self) -> list[Table]:
        """The means, and then for the paper's study the counts of rows."""
        if not self._paper_tables:
            return [self._own_table()]
        means = [self._beside_paper(*item) for item in self._paper_tables.items()]
        return [*means, self._agreement()]

    def write(self) -> list[str]:
        """Write the files into the study's folder, and return their names."""
        files = {
            "report.html": self._page(),
            "table.csv": csv_bytes(
                ["instance", "stand_in", "algorithm", *SCORE_COLUMNS, "published"], self._means()
            ),
            "table.tex": latex_bytes(self.tables()),
            "scores.csv": csv_bytes(
                f"instance algorithm run seed seconds evaluations {HYPERVOLUME} file".split(),
                self._runs(),
            ),
        }
        if self._paper_tables:
            header = "table rows same_best tied_best algorithm best_here bold_here best_in_paper"
            files["summary.csv"] = csv_bytes(header.split(), self._counts())
        for name, data in files.items():
            write_atomically(self._experiment.folder.path / name, data)
        return list(files)

    def _page(self) -> bytes:
        study, tables, first = self._study, self.tables(), self._study.instances[0]
        budget = first.budget_in_words()
        if study.scale:
            budget = f"{study.scale:g} times the paper's time (Eqs. 7 and 11)"
            budget += f", or {first.evaluations:,} evaluations" if first.evaluations else ""
        count = len(self._rows)
        return render_report(
            study.name,
            f"{', '.join(study.algorithms)}: {study.runs} run{'s' * (study.runs != 1)} each on "
            f"{count} instance{'s' * (count != 1)}. A run has {budget}.",
            study.algorithms,
            [tables[-1], *tables[:-1]],
            list(self._rows.values()),
            self.notices(),
            [
                ("A run", f"{budget}, on one thread, without compilation"),
                ("Population", str(study.population or "the paper's (Eqs. 8 and 12)")),
                ("Seeds", f"derived from the study's seed {study.seed}, and listed in scores.csv"),
            ],
        )

    def _own_table(self) -> Table:
        rows = [self._row(instance.name, instance) for instance in self._rows]
        columns = ["Instance", *self._study.algorithms]
        return Table("Mean hypervolume difference", columns, rows, _note(self._rows))

    def _row(self, name: str, instance: Instance) -> list[Cell]:
        scores = self._rows[instance].scores[HYPERVOLUME]
        means = (mean_cell(scores.get(algorithm)) for algorithm in self._study.algorithms)
        return [Cell(name + " †" * instance.stand_in), *means]

    def _beside_paper(self, number: int, rows: Rows) -> Table:
        body = []
        for instance, findings in rows.items():
            published = agreement.published_means(instance)
            best = agreement.lowest(published)
            body.append(
                [
                    *self._row(instance.name.partition(": ")[2], instance),
                    *(Cell(f"{'*' * (a in best)}{mean:.6f}") for a, mean in published.items()),
                    Cell(agreement.verdict(instance, findings)),
                ]
            )
        return Table(
            f"Table {number}: {paper.TITLES[number]}",
            ["Instance", *self._study.algorithms, *PAPER_ALGORITHMS, "Same best"],
            body,
            f"Mean hypervolume difference. {_note(rows)} * The best published mean.",
            [("", 1), ("Here", len(self._study.algorithms)), ("Published", 3), ("", 1)],
        )

    def _tallies(self) -> Iterator[tuple[str, agreement.Tally]]:
        for name, rows in (*self._paper_tables.items(), ("all", self._rows)):
            yield str(name), agreement.tally(rows, self._study.algorithms)

    def _agreement(self) -> Table:
        algorithms, tallies = self._study.algorithms, dict(self._tallies())
        body = [
            [
                name,
                tally.rows,
                tally.same_best,
                tally.tied_best,
                *(f"{tally.best_here[a]} ({tally.bold_here[a]})" for a in algorithms),
                *tally.best_in_paper.values(),
            ]
            for name, tally in tallies.items()
        ]
        total = tallies["all"]
        return Table(
            f"The best algorithm is the same as in the paper on {total.same_best} of "
            f"{total.rows} rows",
            ["Table", "Rows", "Same best", "Tie", *algorithms, *PAPER_ALGORITHMS],
            [[Cell(str(value)) for value in row] for row in body],
            "Counts of rows: on how many each algorithm is best, and bold, here, and best in the "
            "paper. Same best: the lowest mean among the paper's three algorithms. Tie: "
            "several share it on one side, and the other side's best is among them. The published "
            f"figures are from {CREDIT}.",
            [("", 4), ("Best (bold)", len(algorithms)), ("Paper's best", 3)],
        )

    def _counts(self) -> Iterator[list[object]]:
        for table, tally in self._tallies():
            for name in self._study.algorithms:
                own = tally.best_here[name], tally.bold_here[name], tally.best_in_paper.get(name)
                yield [table, tally.rows, tally.same_best, tally.tied_best, name, *own]

    def _means(self) -> Iterator[list[object]]:
        for instance, findings in self._rows.items():
            published = agreement.published_means(instance)
            for name, scores in findings.scores[HYPERVOLUME].items():
                values = score_values(scores)
                yield [instance.name, instance.stand_in, name, *values, published.get(name)]

    def _runs(self) -> Iterator[list[object]]:
        scores = {
            (instance, name): iter(own.values.tolist())
            for instance, findings in self._rows.items()
            for name, own in findings.scores[HYPERVOLUME].items()
        }
        for task, spent in self._experiment.spent.items():
            score = next(scores[task.instance, task.algorithm])
            file = self._experiment.folder.file_of(task)
            about = task.instance.name, task.algorithm, task.number, task.seed
            yield [*about, *spent, score, file and file.name]


def _note(rows: Rows) -> str:
    return f"{BOLD_RULE} {_STAND_IN}" if any(one.stand_in for one in rows) else BOLD_RULE

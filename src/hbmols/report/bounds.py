"""How far a front's best values can be from the best possible, in words."""

from hbmols.report import summary
from hbmols.report.terms import Term, terms_of
from hbmols.run import Run

# A bound that is further below the best value found says more about itself than about the plan.
_WIDEST_GAP = 0.25


def bounds_in_words(run: Run) -> list[str]:
    """A sentence for each objective whose bound tells something."""
    # An exact front needs none.
    bounds = None if not len(run) or run.stopped == "exhausted" else run.bounds
    if bounds is None:
        return []
    noun = run.problem.solution_noun
    rows = zip(
        terms_of(run.problem), bounds.tolist(), run.objectives.min(axis=0).tolist(), strict=True
    )
    return [
        _sentence(
            term, bound, best, noun, "This one" if summary.is_given(run) else "The best found"
        )
        for term, bound, best in rows
        # Everyone knows that nothing is less late than on time.
        if (bound or run.stopped == "bound") and best - bound <= _WIDEST_GAP * abs(best)
    ]


def _sentence(term: Term, bound: float, best: float, noun: str, ours: str) -> str:
    if best <= bound:
        return f"{term.label}: {term.value(best)} is the best possible."
    if term.is_dated and term.kind == "end":
        limit = f"finish before {term.value(bound)}"
    else:
        limit = f"get below {term.value(bound)}"
    gap = term.times.spell(best - bound, "elapsed" if term.kind == "end" else term.kind)
    return f"{term.label}: no {noun} can {limit}. {ours} is within {gap} of that."

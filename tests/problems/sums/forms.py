"""Sums as users write them, and the means to look at their terms."""

import numpy as np

import hbmols
from hbmols.problems.sums.prober import Prober
from hbmols.problems.sums.probing import find_terms
from tests.problems.custom.helpers import plain


def problem_of(function, space, violation=None, calls=None, **options):
    return hbmols.Problem(plain(function, calls), space, "a,b", violation=violation, **options)


def terms_of(problem, seed=0):
    calls = problem.prepared(compiling=False).calls
    return find_terms(Prober(calls, lambda *_: None, lambda *_: True), np.random.default_rng(seed))


def along(far, form):
    """The lengths of a route. In "depot", it leaves from one more place and returns to it."""

    def lengths(x):
        stops = {"closed": np.r_[x, x[0]], "open": x, "depot": np.r_[len(x), x, len(x)]}[form]
        return far[:, stops[:-1], stops[1:]].sum(axis=1)

    return lengths


def distances(rng, size, symmetric):
    far = rng.uniform(1, 99, (2, size + 1, size + 1)).round(1)
    return far + far.transpose(0, 2, 1) if symmetric else far

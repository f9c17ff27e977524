import moocore
import numpy as np


def plain(function, calls=None):
    """Numba cannot read a list from outside. `calls` gets each argument."""
    held = [function]

    def called(*whole, **parts):
        if calls is not None:
            calls.append(np.hstack([*whole, *parts.values()]))
        return held[0](*whole, **parts)

    return called


def is_compiled(result):
    return not any("plain Python" in notice for notice in result.problem.notices)


def front_of(values):
    return sorted(moocore.filter_dominated(np.array(values, float)).tolist())


def share(result, front):
    """Of the front's hypervolume."""
    reference = np.max(front, axis=0) + np.ptp(front, axis=0) + 1
    ours, whole = (moocore.hypervolume(f, ref=reference) for f in (result.objectives, front))
    return ours / whole


def every_bits(size):
    return np.arange(2**size)[:, np.newaxis] >> np.arange(size) & 1


def are_distinct(calls):
    rows = np.vstack(calls)
    return len(np.unique(rows, axis=0)) == len(rows)

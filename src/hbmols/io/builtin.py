"""The built-in flow shops: ta001 to ta120, and JOBS_MACHINES_INDEX.

The generator and the seeds are those of E. Taillard, "Benchmarks for basic scheduling problems",
European Journal of Operational Research 64 (1993). The due dates are drawn as in the instances of
A. Liefooghe et al., which the paper uses.
"""

import re

import numpy as np

from hbmols import limits
from hbmols.errors import InputError, located
from hbmols.problems.numbers import Floats
from hbmols.problems.shop.flow.model import FlowShop

# By (jobs, machines), in the order of Taillard's numbers.
_SEEDS = {
    (20, 5): (873654221, 379008056, 1866992158, 216771124, 495070989,
              402959317, 1369363414, 2021925980, 573109518, 88325120),
    (20, 10): (587595453, 1401007982, 873136276, 268827376, 1634173168,
               691823909, 73807235, 1273398721, 2065119309, 1672900551),
    (20, 20): (479340445, 268827376, 1958948863, 918272953, 555010963,
               2010851491, 1519833303, 1748670931, 1923497586, 1829909967),
    (50, 5): (1328042058, 200382020, 496319842, 1203030903, 1730708564,
              450926852, 1303135678, 1273398721, 587288402, 248421594),
    (50, 10): (1958948863, 575633267, 655816003, 1977864101, 93805469,
               1803345551, 49612559, 1899802599, 2013025619, 578962478),
    (50, 20): (1539989115, 691823909, 655816003, 1315102446, 1949668355,
               1923497586, 1805594913, 1861070898, 715643788, 464843328),
    (100, 5): (896678084, 1179439976, 1122278347, 416756875, 267829958,
               1835213917, 1328833962, 1418570761, 161033112, 304212574),
    (100, 10): (1539989115, 655816003, 960914243, 1915696806, 2013025619,
                1168140026, 1923497586, 167698528, 1528387973, 993794175),
    (100, 20): (450926852, 1462772409, 1021685265, 83696007, 508154254,
                1861070898, 26482542, 444956424, 2115448041, 118254244),
    (200, 10): (471503978, 1215892992, 135346136, 1602504050, 160037322,
                551454346, 519485142, 383947510, 1968171878, 540872513),
    (200, 20): (2013025619, 475051709, 914834335, 810642687, 1019331795,
                2056065863, 1342855162, 1325809384, 1988803007, 765656702),
    (500, 20): (1368624604, 450181436, 1927888393, 1759567256, 606425239,
                19268348, 1298201670, 2041736264, 379756761, 28837162),
}  # fmt: skip
_TAILLARD = [(*size, index) for size in _SEEDS for index in range(1, 11)]
_MULTIPLIER, _MODULUS = 16807, 2**31 - 1
_LAST_INDEX = 999
_NAME = re.compile(r"ta([0-9]{1,99})|([0-9]{1,99})_([0-9]{1,99})_([0-9]{1,99})", re.IGNORECASE)


def is_builtin(name: str) -> bool:
    """Whether the name has the form of a built-in one. Its numbers may still be out of range."""
    return _NAME.fullmatch(name) is not None


def is_stand_in(name: str) -> bool:
    """Whether this is a built-in name whose seed is ours, because Taillard has no such size."""
    return is_builtin(name) and _parse(name)[:2] not in _SEEDS


def generate(name: str) -> FlowShop:
    """The flow shop of a built-in name."""
    jobs, machines, index = _parse(name)
    seeds = _SEEDS.get((jobs, machines))
    seed = seeds[index - 1] if seeds else jobs * 10**6 + machines * 10**3 + index
    draws = _stream(seed, jobs * machines + jobs)
    times = 1 + np.floor(99 * draws[:-jobs]).reshape(machines, jobs).T
    low, high = times.mean() * machines, times.mean() * (jobs + machines - 1)
    due = np.floor(low + draws[-jobs:] * (high - low + 1))
    with located(name):
        shop = FlowShop(times, due, name=name.lower())
    if not seeds:
        shop.notices += (
            f"{name} is a stand-in: it is drawn like the published instances, but from a seed of "
            "our own, so its values cannot be compared with published ones.",
        )
    return shop


def _parse(name: str) -> tuple[int, int, int]:
    """The jobs, machines and 1-based index."""
    if "_" not in name:
        if not 1 <= int(name[2:]) <= len(_TAILLARD):
            raise InputError(f"{name}: Taillard's instances are ta001 to ta120.")
        return _TAILLARD[int(name[2:]) - 1]
    jobs, machines, index = map(int, name.split("_"))
    with located(name):
        limits.check_count("jobs", jobs, limits.JOBS)
        limits.check_count("machines", machines, limits.MACHINES)
    last = 10 if (jobs, machines) in _SEEDS else _LAST_INDEX
    if not 1 <= index <= last:
        raise InputError(f"{name}: the instances of this size are numbered 01 to {last}.")
    return jobs, machines, index


def _stream(seed: int, count: int) -> Floats:
    """The first draws of s ← 16807·s mod (2³¹ − 1), as shares of the modulus."""
    states = np.array([seed * _MULTIPLIER % _MODULUS], np.int64)
    while len(states) < count:
        # One multiplication jumps every state ahead by the length so far.
        states = np.append(states, states * pow(_MULTIPLIER, len(states), _MODULUS) % _MODULUS)
    return states[:count] / _MODULUS

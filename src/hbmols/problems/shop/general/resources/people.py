"""Workers, tools and ovens as users state them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from hbmols import limits
from hbmols.errors import InputError, located, quoted, suggest
from hbmols.problems.numbers import checked_number
from hbmols.problems.shop.general.machines import Machines
from hbmols.problems.shop.general.records import Records, Worker


class People:
    """The resources' names, and which of them can meet a need."""

    def __init__(self, records: Records) -> None:
        self.entries = _entries(records.people)
        tools = named_numbers("tools", records.tools, '{"Jig": 2}')
        limits.check_most("tools", len(tools), limits.TOOLS)
        self.tools = {name: _count(f"tool {quoted(name)}", count) for name, count in tools.items()}
        workers = list(dict.fromkeys(entry.name for entry in self.entries))
        self.names, self.workers = (*workers, *self.tools), len(workers)
        self._numbers = {name: number for number, name in enumerate(workers)}
        able: dict[str, dict[int, None]] = {}
        for entry in self.entries:
            for need in (entry.name, *entry.skills):
                able.setdefault(need, {})[self._numbers[entry.name]] = None
        for number, name in enumerate(self.tools, self.workers):
            if name in able:
                raise InputError(
                    f"{quoted(name)} is a tool, and a worker or a skill too. Rename one of them."
                )
            able[name] = {number: None}
        self._able = {need: tuple(sorted(own)) for need, own in able.items()}

    def able(self, need: str) -> tuple[int, ...]:
        if need not in self._able:
            cure = suggest(need, self._able) if self._able else "Add it to people= or tools=."
            raise InputError(
                f"it needs {quoted(need)}, which is no worker, no tool, and no skill that anybody "
                f"has. {cure}"
            )
        return self._able[need]

    def worker(self, name: object) -> int:
        if str(name) not in self._numbers:
            cure = suggest(str(name), self._numbers) if self._numbers else "Add it to people=."
            raise InputError(f"there is no worker {quoted(str(name))}. {cure}")
        return self._numbers[str(name)]


def named_numbers(what: str, given: Any, example: str) -> dict[str, float]:
    """A checked dict of numbers that are not negative."""
    if not isinstance(given, Mapping | None):
        raise InputError(f"{what} must be like {example}.")
    return {
        str(name): checked_number(f"{quoted(str(name))} in {what}", value)
        for name, value in (given or {}).items()
    }


def oven_sizes(ovens: Any, machines: Machines) -> dict[int, float]:
    """What each oven holds, by machine."""
    sizes = named_numbers("ovens", ovens, '{"Oven": 4}')
    with located("ovens"):
        for name, size in sizes.items():
            if not size:
                raise InputError(f"{quoted(name)} holds nothing. Give it a size above 0.")
        return machines.spread(sizes)


def _entries(people: Any) -> Sequence[Worker]:
    if not isinstance(people, list | None) or not all(isinstance(p, Worker) for p in people or ()):
        raise InputError('people must be a list like [Worker("Kim", skills=["Welding"])].')
    limits.check_most("workers", len(people or ()), limits.WORKERS)
    entries = []
    for one in people or ():
        skills: Any = () if one.skills is None else one.skills
        skills = [skills] if isinstance(skills, str) or not isinstance(skills, Iterable) else skills
        count = _count(f"worker {quoted(str(one.name))}", one.count)
        names = tuple(dict.fromkeys(map(str, skills)))
        entries.append(Worker(str(one.name), count=count, shifts=one.shifts, skills=names))
    return entries


def _count(place: str, value: object) -> int:
    with located(place):
        count = checked_number("the count", value)
        if count % 1 or count > limits.COUNT:
            raise InputError(f"the count is {count:g}. Give a whole number up to {limits.COUNT:,}.")
    return int(count)

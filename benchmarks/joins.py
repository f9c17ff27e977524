"""CPU seconds to read orders, routes, a bill of materials and machines, beside one flat table.

python benchmarks/joins.py
"""

import time

from hbmols.io.sources import read_sources
from hbmols.io.text import Upload

STEPS, PRODUCTS, CENTRES = 10, 200, 50


def table(name: str, header: str, rows: list[tuple[object, ...]]) -> Upload:
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    return Upload(f"{name}.csv", "\n".join(lines).encode())


def route(product: int) -> list[tuple[int, str, int]]:
    return [(10 * n, f"W{(product + 7 * n) % CENTRES}", 1 + n) for n in range(1, STEPS + 1)]


def joined(jobs: int, parts: int) -> list[Upload]:
    """Each product has a chain of so many parts."""
    items = range(PRODUCTS * (1 + parts))
    orders = [(f"S{n}", f"P{n % PRODUCTS}", 1 + n % 9, 50 * n) for n in range(jobs // (1 + parts))]
    bill = [(f"P{item - PRODUCTS}", f"P{item}", 2) for item in items[PRODUCTS:]]
    steps = [(f"P{item}", *step) for item in items for step in route(item)]
    machines = [(f"M{n}", f"W{n // 2}") for n in range(2 * CENTRES)]
    return [
        table("orders", "Order,Item,Qty,Due", orders),
        table("routes", "Item,Step,Work centre,Time per piece", steps),
        table("machines", "Machine,Work centre", machines),
        *[table("bill", "Parent,Component,Qty", bill)] * bool(parts),
    ]


def flat(jobs: int) -> list[Upload]:
    steps = [(f"S{n}", 1 + n % 9, 50 * n, *step) for n in range(jobs) for step in route(n)]
    return [table("steps", "Order,Qty,Due,Step,Work centre,Time per piece", steps), joined(1, 0)[2]]


def main() -> None:
    read_sources(flat(1), None, {})  # the imports do not count
    for jobs in (1_000, 10_000, 100_000):
        kinds = {"joined": joined(jobs, 0), "with a bill": joined(jobs, 3)}
        for name, sources in (kinds | ({"flat": flat(jobs)} if jobs <= 10_000 else {})).items():
            began = time.process_time()
            reading = read_sources(sources, None, {})
            seconds = time.process_time() - began
            print(
                f"{name:12}{seconds:6.2f} s  {reading.error or reading.problem().size_in_words()}"
            )


if __name__ == "__main__":
    main()

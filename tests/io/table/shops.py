"""A general shop in a few words, to compare with what a table says."""


def routes(problem):
    """Such as {"Frame": "Saw 5 > Mill 7/Lathe 9 +30"}: a wait has a plus, a running step a star."""
    data, found = problem.to_data(), {}
    modes = iter(zip(data["machine"], data["time"], strict=True))
    steps = iter(enumerate(zip(data["modes"], data["wait"], strict=True)))
    for job, count in zip(problem.jobs, data["steps"], strict=True):
        texts = []
        for step, (choices, wait) in (next(steps) for _ in range(count)):
            ways = (next(modes) for _ in range(choices))
            text = "/".join(sorted(f"{problem.machines[k]} {time:g}" for k, time in ways))
            after = "".join(f" after {problem.jobs[j]}" for s, j in data["after"] if s == step)
            texts.append(
                "*" * (step in data["running"]) + text + f" +{wait:g}" * bool(wait) + after
            )
        found[job] = " > ".join(texts)
    return found


def time_off(problem, machine, hours):
    """When a machine stands in the first hours of a plan in minutes, in hours."""
    shop = problem.workshops[0]
    hour = 60 * shop.time_scale
    return (shop.time_off(problem.machines.index(machine), hours * hour) / hour).tolist()


def changeovers(problem):
    """Each machine's matrix, or None."""
    data = problem.to_data()
    tables = (data["changeovers"][at] if at >= 0 else None for at in data["changeover"])
    return dict(zip(problem.machines, tables, strict=True))


def rows(text):
    """The rows of a text with commas, and numbers as numbers."""
    lines = [line.split(",") for line in text.strip("\n").split("\n")]
    return [[int(cell) if cell.isdecimal() else cell for cell in line] for line in lines]

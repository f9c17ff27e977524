"""Which steps are critical, and what a tick's delay of each would cost."""

from hbmols.native.state import Array, compiled
from hbmols.problems.shop.general.graph import graph as graphs
from hbmols.problems.shop.general.graph import timing
from hbmols.problems.shop.general.graph.trial import Trial
from hbmols.problems.shop.general.search.annealing.milestones import Milestones, milestone_rate
from hbmols.problems.shop.general.search.goal import Goal, rate_of_job


@compiled
def find_rates(trial: Trial, goal: Goal, milestones: Milestones, critical: Array) -> int:
    """Set the holders and the rates, and list the steps with a rate that wait for their machine.

    Returns how many those are.
    """
    graph, rate, count = trial.graph, trial.rate, 0
    for node in range(len(rate)):
        rate[node] = 0.0
    for job in range(graph.jobs):
        rate[graph.first_step[job + 1] - 1] = rate_of_job(goal, graph.totals, job)
    for place in range(graph.steps - 1, -1, -1):
        step = graph.order[place]
        before = graph.previous[step]
        rate[step] += milestone_rate(milestones, step)
        setup = graphs.changeover(graph, graph.machine[step], before, step)
        held = graph.worked[before] + setup + graph.time[step] == graph.worked[step]
        held &= before < graph.steps
        trial.holder[step] = before if held else graph.steps
        rate[before if held else timing.last_awaited(graph, step)] += rate[step]
        critical[count] = step
        count += held & (rate[step] > 0)
    graph.meter.work += 8 * graph.steps
    return count

"""The flow shop's kernel, put together from the parts that its data allow."""

from collections.abc import Sequence

from hbmols.native.chance import Rng
from hbmols.native.state import Routine
from hbmols.problems import kernel as contract
from hbmols.problems.kernel import Kernel
from hbmols.problems.meter import Meter
from hbmols.problems.parts import Scan
from hbmols.problems.shop.flow import job_moves, layout, run_moves
from hbmols.problems.shop.flow.beam_search import flow_shop_beam
from hbmols.problems.shop.flow.flow_data import FlowData
from hbmols.problems.shop.flow.objectives import Objective
from hbmols.problems.shop.flow.replicas import flow_shop_replicas
from hbmols.problems.shop.flow.starts import starts_for
from hbmols.problems.shop.flow.tuning import SCANS
from hbmols.problems.spaces import Permutation


def flow_shop_kernel(
    shops: Sequence[FlowData], objectives: Sequence[Objective], meter: Meter, rng: Rng
) -> Kernel:
    numbers = sorted({objective.shop for objective in objectives})
    used, types = [shops[i] for i in numbers], layout.lane_types(shops, objectives)
    changing = any(shop.changeovers.any() for shop in used)
    extras = changing or any((shop.release > 0).any() for shop in used)
    kinds = [{row: kind for row, (kind, i) in enumerate(objectives) if i == n} for n in numbers]
    lines = tuple(layout.new_line(shop, kinds[k], types, extras) for k, shop in enumerate(used))
    space, alike = Permutation(len(used[0].times)), not any(shop.by_machine for shop in used)
    current = contract.new_current(space.size, len(objectives))
    block = contract.new_block(len(objectives), space.size)
    jobs = job_moves.JobMoves(current=current, block=block, meter=meter, rng=rng, lines=lines)
    runs = run_moves.new_run_moves(jobs, used) if changing else None
    complete = (job_moves.EVERY_PLACE, job_moves.LATER_SWAPS)[: 1 + alike]
    shares = (SCANS.jobs if alike else SCANS.by_machine) + SCANS.runs * changing
    beams = alike and len(used) == 1
    kernel = contract.new_kernel(
        runs or jobs,
        run_moves.ROUTINES if runs else (job_moves.reset, job_moves.scan, job_moves.moved),
        [Scan(1, which in complete, share) for which, share in enumerate(shares)],
        contract.variation_of(space.parts(), current, rng),
        starts=starts_for(shops, objectives),
        beam=flow_shop_beam(used[0], lines[0], current, meter) if beams else None,
        replicas=flow_shop_replicas(lines, current, meter) if alike else None,
        write_neighbour=Routine(run_moves.write_run_move, runs) if runs else None,
        buildable=True,
    )
    if len(objectives) > 1 and not (extras and alike):
        kernel.quick_alone[:] = [objective.kind == "makespan" for objective in objectives]
    return kernel

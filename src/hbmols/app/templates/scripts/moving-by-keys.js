// Chooses and moves steps with the keys, and says aloud where they are.

/** The arguments are those of `moveByPointer`. */
function moveByKeys(target, chart, mover, timeSpan, choose) {
  /** The step beside the chosen one: in time on its machine, or on the next machine that has any. */
  function neighbour(across, down) {
    const {
      plan: { schedule },
      row,
    } = mover.view();
    const { firstRow, machine, start } = schedule;
    if (row === undefined)
      return Math.min(rowEndingAfter(schedule, machine[0], chart.span()[0]), machine.length - 1);
    if (!mover.view().byMachine) {
      const job = schedule.jobs[schedule.job[row]];
      if (across) return job.rows[schedule.step[row] + across] ?? row;
      return schedule.jobsInOrder[job.position - 1 + down]?.rows[0] ?? row;
    }
    if (across) return machine[row + across] === machine[row] ? row + across : row;
    const other = machine[down > 0 ? firstRow[machine[row] + 1] : firstRow[machine[row]] - 1];
    if (other === undefined) return row;
    return Math.min(rowEndingAfter(schedule, other, start[row]), firstRow[other + 1] - 1);
  }

  async function shiftWish(across, down) {
    if (!mover.wish) mover.begin(mover.view().row);
    const shifted = mover.wish;
    if (!shifted) return;
    if (across) shifted.start = mover.rounded(shifted.start, 8, across);
    if (down) {
      await shifted.known;
      const { machines } = shifted.plan.schedule.shop;
      const able = (shifted.machines ?? [])
        .map((name) => machines.indexOf(name))
        .sort((a, b) => a - b);
      shifted.machine = able[able.indexOf(shifted.machine) + down] ?? shifted.machine;
    }
    if (shifted !== mover.wish) return;
    timeSpan.keepInView(mover.wish.start);
    mover.showMarks();
    mover.ghost.scrollIntoView({ block: "nearest" });
    byId("spoken").textContent = `${mover.caption.textContent}. Enter moves it there.`;
  }

  async function chooseBeside(across, down) {
    mover.cancel();
    const row = neighbour(across, down);
    await choose(row);
    const { schedule, times } = mover.view().plan;
    timeSpan.keepInView(schedule.start[row]);
    mover.ring.scrollIntoView({ block: "nearest" });
    const when = times.formatSpan(schedule.start[row], schedule.end[row]);
    byId("spoken").textContent =
      `${stepTitle(schedule, row)} on ${operationValue(schedule, row, "machine")}, ${when}`;
  }

  function onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || mover.wish?.isSent) return;
    const { plan, row } = mover.view();
    const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[
      event.key
    ];
    const canAct = row !== undefined && !plan.isRelease;
    if (way)
      (row !== undefined && (event.shiftKey || mover.wish) ? shiftWish : chooseBeside)(...way);
    else if (event.key === "Escape") mover.wish ? mover.cancel() : choose(undefined);
    else if (event.key === "Enter" && canAct)
      mover.wish ? mover.commit() : attempt(() => askToMove(plan, row));
    else if (event.key.toLowerCase() === "p" && canAct) attempt(() => togglePin(plan, row));
    else return;
    event.preventDefault();
  }

  target.addEventListener("keydown", onKey);
  target.addEventListener("blur", () => mover.wish && !mover.wish.isSent && mover.cancel());
}

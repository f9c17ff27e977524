// Marks the chosen step on the chart, and where the planner wants it. That is only a wish: the
// server says whether it can go there, and what follows.

const MOVE_MINUTES = [1, 5, 15, 30, 60, 120, 240];

/** `view()` gives { plan, row, byMachine }, with the chosen operation or undefined. */
function stepMover(target, chart, view) {
  const [ring, ghost, caption] = ["ring", "ghost", "caption"].map((name) => node("div", name));
  let wish = null; // { plan, row, start, machine, machines, fixed }, the last two once they are known

  function place(mark, rect) {
    mark.hidden = !rect;
    if (!rect) return;
    const { left, top } = target.getBoundingClientRect();
    mark.style.cssText = `left:${rect.left - left}px;top:${rect.top - top + target.scrollTop}px;width:${rect.width}px;height:${rect.height}px`;
  }

  function showMarks() {
    const { plan, row } = view();
    const [from, to] = chart.span();
    const isShown =
      row !== undefined && plan.schedule.end[row] >= from && plan.schedule.start[row] <= to;
    if (!ring.isConnected) target.append(ring, ghost, caption);
    place(ring, isShown && chart.boxOf(row));
    ghost.hidden = caption.hidden = !wish;
    if (wish) showWish();
  }

  function showWish() {
    const {
      plan: { schedule, times },
      row,
      start,
      machine,
      machines,
      fixed,
    } = wish;
    const name = schedule.shop.machines[machine];
    const own = chart.boxOf(row);
    const span = {
      from: start,
      to: start + Math.min(schedule.end[row] - schedule.start[row], schedule.work[row] || Infinity),
    };
    const rect = chart.boxAt({ line: view().byMachine ? machine : 0, ...span });
    if (machine === schedule.machine[row]) Object.assign(rect, { y: own.y, height: own.height });
    const obstacle =
      fixed ??
      (machines &&
        !machines.includes(name) &&
        machine !== schedule.machine[row] &&
        `${name} cannot do this step`);
    place(ghost, rect);
    ghost.classList.toggle("impossible", Boolean(obstacle));
    caption.textContent = wish.isSent
      ? "Working out what follows"
      : obstacle || `${name} · ${times.spell(start, "start")}`;
    const left = Math.min(ghost.offsetLeft, target.clientWidth - caption.offsetWidth);
    caption.style.cssText = `left:${Math.max(0, left)}px;top:${ghost.offsetTop - 25}px`;
  }

  function begin(row) {
    const { plan } = view();
    if (plan.isRelease)
      return say("note", "A release cannot be changed. Move steps in the working plan.");
    hush();
    const begun = (wish = {
      plan,
      row,
      start: plan.schedule.start[row],
      machine: plan.schedule.machine[row],
    });
    // If this fails, so does the move, which then says why.
    begun.known = loadStepChoices(plan, row).then(
      (choices) => Object.assign(begun, choices) === wish && showMarks(),
      () => {},
    );
  }

  function cancel() {
    if (!wish) return;
    wish = null;
    showMarks();
    refresh(); // a search may have found another plan meanwhile
  }

  /** The ghost stays until the answer is there. */
  async function commit() {
    const { plan, row, start, machine } = wish;
    const { schedule } = plan;
    wish.isSent = true;
    showMarks();
    if (start !== schedule.start[row] || machine !== schedule.machine[row])
      await attempt(() => moveOrOffer(plan, row, start, schedule.shop.machines[machine]));
    await refresh();
    cancel();
  }

  const timeOfPixels = (pixels) =>
    (pixels * (chart.span()[1] - chart.span()[0])) / target.clientWidth;

  /** The nearest round time, on a grid of at least so many pixels, shifted by some of its steps. */
  function rounded(time, pixels, shift = 0) {
    const { clock } = wish.plan.times;
    const finest = timeOfPixels(pixels);
    const minutes =
      clock && (MOVE_MINUTES.find((one) => 60 * one >= finest * clock.unit) ?? MOVE_MINUTES.at(-1));
    const step = clock
      ? (60 * minutes) / clock.unit
      : Math.max(roundStep(finest), 1 / wish.plan.schedule.shop.scale);
    const origin = clock ? -(clock.start % DAY) / clock.unit : 0;
    return Math.max(0, origin + step * (Math.round((time - origin) / step) + shift));
  }

  target.addEventListener("drawn", () => {
    if (wish?.plan !== view().plan) wish = null; // the rows of another plan mean other steps
    showMarks();
  });
  return {
    ...{ ring, ghost, caption, view, showMarks, begin, cancel, commit, timeOfPixels, rounded },
    get wish() {
      return wish;
    },
  };
}

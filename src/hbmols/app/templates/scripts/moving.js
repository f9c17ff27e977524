// Choosing and moving a step on the chart, by mouse, finger or keys. Here it only gets a wanted
// start and machine: the server says whether it can go there, and what follows.

const DRAG_PIXELS = 5;
const SNAP_PIXELS = 6;
const EDGE_PIXELS = 24; // this near to the chart's edge, a drag scrolls it
const MOVE_MINUTES = [1, 5, 15, 30, 60, 120, 240];

/**
 * `view()` gives { plan, row, byMachine }, with the chosen operation or undefined.
 * `choose(row)` hears of another choice. `timeSpan` is a `timeWindow`.
 */
function stepMover(target, chart, timeSpan, view, choose) {
  const [ring, ghost, caption] = ["ring", "ghost", "caption"].map((name) => node("div", name));
  let wish = null; // { plan, row, start, machine, machines, fixed }, the last two once they are known
  let press = null;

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
    wish = press = null;
    showMarks();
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

  /** Near the end of another step, or near its own start, that is what is meant. */
  function snapped(time, machine) {
    const {
      plan: { schedule },
      row,
    } = wish;
    const next = rowEndingAfter(schedule, machine, time);
    const others = [next - 1, next].filter(
      (other) => other !== row && schedule.machine[other] === machine,
    );
    const edges = [
      schedule.start[row],
      ...others.flatMap((other) => [schedule.start[other], schedule.end[other]]),
    ];
    const edge = least(edges, (one) => Math.abs(one - time));
    return Math.abs(edge - time) <= timeOfPixels(SNAP_PIXELS) ? edge : rounded(time, 2);
  }

  function drag(event) {
    const { top, bottom, left, right } = target.getBoundingClientRect();
    const push = (at, low, high) => (at > high - EDGE_PIXELS) - (at < low + EDGE_PIXELS);
    target.scrollTop += 12 * push(event.clientY, top + AXIS_HEIGHT, bottom);
    if (push(event.clientX, left, right)) timeSpan.slide(12 * push(event.clientX, left, right));
    const { time, machine = wish.machine } = chart.placeOf(event);
    Object.assign(wish, { machine, start: snapped(time - press.grip, machine) });
    showMarks();
  }

  // A mouse takes any bar at once. A finger slides the chart, unless it is on the chosen step.
  function onDown(event) {
    if (!event.isPrimary || event.button || event.target === target || wish?.isSent) return;
    const spot = chart.placeOf(event);
    const isTouch = event.pointerType === "touch";
    const row = event.target === ring ? view().row : chart.rowAt(spot);
    if (row === undefined && !isTouch) return;
    event.stopPropagation();
    const grip = spot.time - view().plan.schedule.start[row];
    press = {
      event,
      row,
      grip,
      plan: view().plan,
      lastX: event.clientX,
      slides: isTouch && event.target !== ring,
    };
    wish = null;
    target.setPointerCapture(event.pointerId);
  }

  function onMove(event) {
    if (!press || !event.isPrimary) return;
    event.stopPropagation();
    const distance = Math.hypot(
      event.clientX - press.event.clientX,
      event.clientY - press.event.clientY,
    );
    if (!press.isDrag && distance > DRAG_PIXELS) {
      press.isDrag = true;
      target.onpointerleave();
      if (!press.slides) begin(press.row);
    }
    if (press.isDrag && press.slides) timeSpan.slide(press.lastX - event.clientX);
    else if (wish) drag(event);
    press.lastX = event.clientX;
  }

  function onUp(event) {
    if (!press || !event.isPrimary) return;
    event.stopPropagation();
    const { row, isDrag, slides } = press;
    press = null;
    if (!isDrag || !slides) choose(row);
    if (wish) commit();
  }

  /** The step beside the chosen one: in time on its machine, or on the next machine that has any. */
  function neighbour(across, down) {
    const {
      plan: { schedule },
      row,
    } = view();
    const { firstRow, machine, start } = schedule;
    if (row === undefined)
      return Math.min(rowEndingAfter(schedule, machine[0], chart.span()[0]), machine.length - 1);
    if (!view().byMachine) {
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
    if (!wish) begin(view().row);
    const shifted = wish;
    if (!shifted) return;
    if (across) shifted.start = rounded(shifted.start, 8, across);
    if (down) {
      await shifted.known;
      const { machines } = shifted.plan.schedule.shop;
      const able = (shifted.machines ?? [])
        .map((name) => machines.indexOf(name))
        .sort((a, b) => a - b);
      shifted.machine = able[able.indexOf(shifted.machine) + down] ?? shifted.machine;
    }
    if (shifted !== wish) return;
    timeSpan.keepInView(wish.start);
    showMarks();
    ghost.scrollIntoView({ block: "nearest" });
    byId("spoken").textContent = `${caption.textContent}. Enter moves it there.`;
  }

  async function chooseBeside(across, down) {
    wish = null;
    const row = neighbour(across, down);
    await choose(row);
    const { schedule, times } = view().plan;
    timeSpan.keepInView(schedule.start[row]);
    ring.scrollIntoView({ block: "nearest" });
    const when = times.formatSpan(schedule.start[row], schedule.end[row]);
    byId("spoken").textContent =
      `${stepTitle(schedule, row)} on ${operationValue(schedule, row, "machine")}, ${when}`;
  }

  function onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey || wish?.isSent) return;
    const { plan, row } = view();
    const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[
      event.key
    ];
    const canAct = row !== undefined && !plan.isRelease;
    if (way) (row !== undefined && (event.shiftKey || wish) ? shiftWish : chooseBeside)(...way);
    else if (event.key === "Escape") wish ? cancel() : choose(undefined);
    else if (event.key === "Enter" && canAct) wish ? commit() : attempt(() => askToMove(plan, row));
    else if (event.key.toLowerCase() === "p" && canAct) attempt(() => togglePin(plan, row));
    else return;
    event.preventDefault();
  }

  const listeners = { pointerdown: onDown, pointermove: onMove, pointerup: onUp };
  for (const [type, listener] of Object.entries(listeners))
    target.parentNode.addEventListener(
      type,
      (event) => target.contains(event.target) && listener(event),
      true,
    );
  target.addEventListener("pointercancel", () => press && cancel());
  target.addEventListener("keydown", onKey);
  target.addEventListener("blur", () => wish && !wish.isSent && !press && cancel());
  target.addEventListener("drawn", () => {
    // The rows of another plan mean other steps.
    if ((wish ?? press)?.plan !== view().plan) wish = press = null;
    showMarks();
  });
  return { showMarks, isMoving: () => Boolean(press?.isDrag || (wish && !wish.isSent)) };
}

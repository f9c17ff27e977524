// Chooses and drags steps with a mouse or a finger.

const DRAG_PIXELS = 5;
const SNAP_PIXELS = 6;
const EDGE_PIXELS = 24; // this near to the chart's edge, a drag scrolls it

/** `mover` is a `stepMover`, and `timeSpan` a `timeWindow`. `choose(row)` hears of a choice. */
function moveByPointer(target, chart, mover, timeSpan, choose) {
  let press = null;

  /** Near the end of another step, or near its own start, that is what is meant. */
  function snapped(time, machine) {
    const {
      plan: { schedule },
      row,
    } = mover.wish;
    const next = rowEndingAfter(schedule, machine, time);
    const others = [next - 1, next].filter(
      (other) => other !== row && schedule.machine[other] === machine,
    );
    const edges = [
      schedule.start[row],
      ...others.flatMap((other) => [schedule.start[other], schedule.end[other]]),
    ];
    const edge = least(edges, (one) => Math.abs(one - time));
    return Math.abs(edge - time) <= mover.timeOfPixels(SNAP_PIXELS) ? edge : mover.rounded(time, 2);
  }

  function drag(event) {
    const { top, bottom, left, right } = target.getBoundingClientRect();
    const push = (at, low, high) => (at > high - EDGE_PIXELS) - (at < low + EDGE_PIXELS);
    target.scrollTop += 12 * push(event.clientY, top + AXIS_HEIGHT, bottom);
    if (push(event.clientX, left, right)) timeSpan.slide(12 * push(event.clientX, left, right));
    const { time, machine = mover.wish.machine } = chart.placeOf(event);
    Object.assign(mover.wish, { machine, start: snapped(time - press.grip, machine) });
    mover.showMarks();
  }

  // A mouse takes any bar at once. A finger slides the chart, unless it is on the chosen step.
  function onDown(event) {
    if (!event.isPrimary || event.button || event.target === target || mover.wish?.isSent) return;
    const spot = chart.placeOf(event);
    const isTouch = event.pointerType === "touch";
    const row = event.target === mover.ring ? mover.view().row : chart.rowAt(spot);
    if (row === undefined && !isTouch) return;
    event.stopPropagation();
    const grip = spot.time - mover.view().plan.schedule.start[row];
    press = {
      event,
      row,
      grip,
      plan: mover.view().plan,
      lastX: event.clientX,
      slides: isTouch && event.target !== mover.ring,
    };
    mover.cancel();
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
      if (!press.slides) mover.begin(press.row);
    }
    if (press.isDrag && press.slides) timeSpan.slide(press.lastX - event.clientX);
    else if (mover.wish) drag(event);
    press.lastX = event.clientX;
  }

  function onUp(event) {
    if (!press || !event.isPrimary) return;
    event.stopPropagation();
    const { row, isDrag, slides } = press;
    press = null;
    if (!isDrag || !slides) choose(row);
    if (mover.wish) mover.commit();
  }

  const listeners = { pointerdown: onDown, pointermove: onMove, pointerup: onUp };
  for (const [type, listener] of Object.entries(listeners))
    target.parentNode.addEventListener(
      type,
      (event) => target.contains(event.target) && listener(event),
      true,
    );
  target.addEventListener("pointercancel", () => {
    if (press) mover.cancel();
    press = null;
  });
  target.addEventListener("drawn", () => {
    if (press?.plan !== mover.view().plan) press = null;
  });
}

// The Gantt chart in use: its layout on screen and on paper, zoom, hints and clicks.

// The height that the rows may take on a printed page. The first has the title too.
const PAPER = { first: 440, later: 620 };

/**
 * Makes `target` a chart. `onSelect(job)` hears of a click on a bar, and with null of one beside.
 * A page that moves steps stops their presses on the way down, and asks `placeOf` and `rowAt`.
 * `boxOf` and `boxAt` tell it where to draw.
 * `target` sends "drawn" each time that its content is replaced.
 */
function ganttChart(target, onSelect) {
  const [tip, band] = ["tip", "band"].map((className) =>
    element("div", { className, hidden: true }),
  );
  target.classList.add("gantt");
  target.after(tip, band);
  let schedule, look, frame;
  let zoom = null; // the span shown, where it is not the whole

  /**
   * A look is { selected, colouring, rows, height, printsZoom }: a job or null, a key of
   * COLOURINGS, one of `rowChoices`, by default "machine", and the pixels that the rows should fit.
   */
  function show(newSchedule, newLook) {
    [schedule, look] = [newSchedule, newLook];
    draw();
  }

  function draw() {
    const { shop, horizon } = schedule;
    const rows = chartRows(schedule, rowChoices(shop).includes(look.rows) ? look.rows : "machine");
    const { colourOf } = COLOURINGS[look.colouring](shop, schedule);
    const panels = [];
    const addPanel = (part, job) => {
      const drawn = drawRows(schedule, frame, part, colourOf, job);
      panels.push(element("div", { className: "panel" }, drawAxis(shop.times, frame), drawn));
    };
    const size = rows.reduce(
      (sum, { lanes }) => sum + Math.max(1, Math.min(6, lanes.length) / 2),
      0,
    );
    const rowHeight = (room, lowest) => Math.max(lowest, Math.min(38, Math.floor(room / size)));
    if (medium.printing) {
      const span = (look.printsZoom && zoom) || [0, horizon];
      frame = ganttFrame(shop, rows, span, PAPER_WIDTH, rowHeight(PAPER.first, 14));
      for (let first = 0, last; first < rows.length; first = last) {
        const bottom = frame.tops[first] + (first ? PAPER.later : PAPER.first);
        last = Math.max(first + 1, firstAfter(frame.tops, bottom) - 1);
        addPanel([first, last], null);
      }
    } else {
      frame = ganttFrame(
        shop,
        rows,
        zoom ?? [0, horizon],
        target.clientWidth,
        rowHeight(look.height ?? 520, 18),
      );
      addPanel([0, rows.length], look.selected);
    }
    if (shop.hasDueDates) panels.push(drawDueDates(schedule, frame));
    const { scrollTop } = target;
    target.replaceChildren(...panels);
    target.scrollTop = scrollTop;
    target.dataset.span = JSON.stringify(frame.span);
    tip.hidden = true;
    target.dispatchEvent(new Event("drawn"));
  }

  function zoomTo(from, to) {
    const { horizon } = schedule;
    const length = Math.max(to - from, horizon / 1e6);
    const start = Math.max(0, Math.min(from, horizon - length));
    zoom = length < horizon ? [start, start + length] : null;
    draw();
  }

  /** Scales the span about its middle, and shifts it by a share of its length. */
  function zoomBy(scale, shift) {
    const [from, to] = frame.span;
    const [middle, reach] = [(from + to) / 2 + (to - from) * shift, ((to - from) / 2) * scale];
    zoomTo(middle - reach, middle + reach);
  }

  /** Zooms to a job, from its start to its finish. */
  function reveal(job) {
    const margin = (job.finish - job.start) / 12 || schedule.horizon / 100;
    zoomTo(job.start - margin, job.finish + margin);
    bringIntoView(job);
  }

  /** Scrolls to a job's first row, and zooms out if the job is outside the span. */
  function bringIntoView(job) {
    if (job.start < frame.span[0] || job.finish > frame.span[1]) zoomTo(0, Infinity);
    scrollToRowOf(job);
  }

  function scrollToRowOf(job) {
    const found = [...job.rows].map(barOf).find(Boolean);
    if (found) target.scrollTop = frame.tops[found.line] - 2 * frame.rowHeight;
  }

  const corner = () => target.querySelector(".machines").getBoundingClientRect();
  const span = () => frame.span;

  /**
   * What a point of the window means: { x, time, line, lane }, and its row's `machine`, `resource`
   * or `job`. `line` is the place of that row, and undefined above and below the rows.
   */
  function placeOf({ clientX, clientY }) {
    const { left, top } = corner();
    const [x, y] = [clientX - left, clientY - top];
    const [time, line] = [frame.timeAt(x), firstAfter(frame.tops, y) - 1];
    if (!(line in frame.rows)) return { x, time };
    const { machine, resource, job, lanes } = frame.rows[line];
    const [first, height] = frame.barsOf(line, 0);
    const lane = Math.max(0, Math.min(lanes.length - 1, Math.floor((y - first) / height)));
    return { x, time, line, lane, machine, resource, job };
  }

  /** The operation at a place, or whose changeover is there, or else undefined. */
  function rowAt({ x, time, line, lane, machine }) {
    if (line === undefined || x < frame.left || x > frame.right) return undefined;
    const { start, end, operation } = frame.rows[line].lanes[lane];
    const { changeoverStart, changeoverEnd } = schedule;
    // The second try lets a bar that is thinner than a pixel be hit.
    for (const slack of [0, 1 / frame.scale]) {
      const bar = firstAfter(end, time - slack);
      if (bar === end.length) continue;
      const row = operation(bar);
      const changes = changeoverStart[row] <= time && time < changeoverEnd[row];
      if (start[bar] <= time + slack || (machine !== undefined && changes)) return row;
    }
  }

  /** Where an operation's first bar is: { line, lane, from, to }, or undefined if it has none. */
  function barOf(row) {
    for (const [line, { machine, job, lanes }] of frame.rows.entries()) {
      if ((machine ?? schedule.machine[row]) !== schedule.machine[row]) continue;
      if ((job ?? schedule.job[row]) !== schedule.job[row]) continue;
      for (const [lane, { start, end, operation }] of lanes.entries()) {
        const bar = start.findIndex((_, at) => operation(at) === row);
        if (bar >= 0) return { line, lane, from: start[bar], to: end[bar] };
      }
    }
  }

  /** The part of the window, a DOMRect, that a lane of a row has between two times. */
  function boxAt({ line, lane = 0, from, to }) {
    const [{ left, top }, [y, height]] = [corner(), frame.barsOf(line, lane)];
    const width = Math.max(2, frame.x(to) - frame.x(from));
    return new DOMRect(left + frame.x(from), top + y, width, height);
  }

  /** That of an operation's first bar, or undefined. */
  function boxOf(row) {
    const bar = barOf(row);
    return bar && boxAt(bar);
  }

  function showHint(event) {
    const place = placeOf(event);
    const [title, ...lines] = chartHint(schedule, frame, place, rowAt(place));
    tip.hidden = title === undefined;
    if (tip.hidden) return;
    tip.replaceChildren(
      element("strong", {}, title),
      ...lines.map((line) => element("div", {}, line)),
    );
    const left = Math.max(0, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 20));
    const top = Math.min(event.clientY + 16, innerHeight - tip.offsetHeight - 4);
    Object.assign(tip.style, { left: `${left}px`, top: `${top}px` });
  }

  let pressed = null;
  const isDrag = (event) => pressed && Math.abs(event.clientX - pressed.clientX) > 5;
  target.onpointerdown = (event) => {
    if (!frame || event.button || event.target === target) return; // the target itself is its scroll bar
    pressed = event;
    target.setPointerCapture(event.pointerId);
  };
  target.onpointermove = (event) => {
    if (!frame) return;
    band.hidden = !isDrag(event);
    if (band.hidden) return showHint(event);
    const { top, height } = target.getBoundingClientRect();
    const [from, to] = [pressed.clientX, event.clientX].sort((a, b) => a - b);
    band.style.cssText = `left:${from}px;width:${to - from}px;top:${top}px;height:${height}px`;
    tip.hidden = true;
  };
  target.onpointerup = (event) => {
    if (isDrag(event)) {
      zoomTo(...[pressed, event].map((one) => placeOf(one).time).sort((a, b) => a - b));
    } else if (pressed) {
      onSelect(schedule.job[rowAt(placeOf(event))] ?? null);
    }
    target.onpointercancel();
  };
  target.onpointercancel = () => {
    pressed = null;
    band.hidden = true;
  };
  target.onpointerleave = () => (tip.hidden = true);
  target.ondblclick = () => zoomTo(0, Infinity);
  const onWheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    const [{ time }, factor] = [placeOf(event), 2 ** (event.deltaY / 300)];
    zoomTo(...frame.span.map((edge) => time + (edge - time) * factor));
  };
  target.addEventListener("wheel", onWheel, { passive: false });
  new ResizeObserver(() => {
    if (frame && !medium.printing && ![0, frame.width].includes(target.clientWidth))
      requestAnimationFrame(draw);
  }).observe(target);

  return {
    ...{ show, reveal, bringIntoView, scrollToRowOf, zoomTo, zoomBy },
    ...{ placeOf, rowAt, boxAt, boxOf, span },
  };
}

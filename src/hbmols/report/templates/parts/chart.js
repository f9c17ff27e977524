// The Gantt chart in use: its layout on screen and on paper, zoom, hints and clicks.

// The height that the machines may take on a printed page. The first has the title too.
const PAPER = { first: 440, later: 620 };

/**
 * Makes `target` a chart. `onSelect(job)` hears of a click on a bar, and with null of one beside.
 * A page that moves steps stops their presses on the way down, and asks `placeOf` and `rowAt`.
 */
function ganttChart(target, onSelect) {
  const [tip, band] = ["tip", "band"].map((className) =>
    element("div", { className, hidden: true }),
  );
  target.classList.add("gantt");
  target.after(tip, band);
  let schedule, look, frame;
  let zoom = null; // the span shown, where it is not the whole

  /** A look is { selected, colouring, printsZoom }: a job or null, and a key of COLOURINGS. */
  function show(newSchedule, newLook) {
    [schedule, look] = [newSchedule, newLook];
    draw();
  }

  function draw() {
    const { shop, horizon } = schedule;
    const count = shop.machines.length;
    const { colourOf } = COLOURINGS[look.colouring](shop);
    const panels = [];
    const addPanel = (machines, job) => {
      const rows = drawMachines(schedule, frame, machines, colourOf, job);
      panels.push(element("div", { className: "panel" }, drawAxis(shop.times, frame), rows));
    };
    const rowHeight = (room, lowest) => Math.max(lowest, Math.min(38, Math.floor(room / count)));
    if (medium.printing) {
      const span = (look.printsZoom && zoom) || [0, horizon];
      frame = ganttFrame(shop, span, PAPER_WIDTH, rowHeight(PAPER.first, 14));
      for (let first = 0, last; first < count; first = last) {
        const room = first ? PAPER.later : PAPER.first;
        last = Math.min(count, first + Math.floor(room / frame.rowHeight));
        addPanel([first, last], null);
      }
    } else {
      frame = ganttFrame(shop, zoom ?? [0, horizon], target.clientWidth, rowHeight(520, 18));
      addPanel([0, count], look.selected);
    }
    if (shop.hasDueDates) panels.push(drawDueDates(schedule, frame));
    const { scrollTop } = target;
    target.replaceChildren(...panels);
    target.scrollTop = scrollTop;
    target.dataset.span = JSON.stringify(frame.span);
    tip.hidden = true;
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

  /** Scrolls to a job's first machine, and zooms out if the job is outside the span. */
  function bringIntoView(job) {
    if (job.start < frame.span[0] || job.finish > frame.span[1]) zoomTo(0, Infinity);
    target.scrollTop = (schedule.machine[job.rows[0]] - 2) * frame.rowHeight;
  }

  /** The time and the machine under the pointer. */
  function placeOf({ clientX, clientY }) {
    const { left, top } = target.querySelector(".machines").getBoundingClientRect();
    const machine = Math.floor((clientY - top) / frame.rowHeight);
    return { x: clientX - left, time: frame.timeAt(clientX - left), machine };
  }

  /** The operation under the pointer, or whose changeover is, or else undefined. */
  function rowAt({ x, time, machine }) {
    if (!(machine in schedule.shop.machines) || x < frame.left || x > frame.right) return undefined;
    const reach = 1 / frame.scale; // so that a bar thinner than a pixel can be hit
    const { start, changeoverStart, changeoverEnd } = schedule;
    return [0, reach]
      .map((slack) => [rowEndingAfter(schedule, machine, time - slack), slack])
      .find(
        ([row, slack]) =>
          row < schedule.firstRow[machine + 1] &&
          (start[row] <= time + slack ||
            (changeoverStart[row] <= time && time < changeoverEnd[row])),
      )?.[0];
  }

  function hint(place) {
    const { shop, jobs, loads } = schedule;
    const { spell, formatSpan } = shop.times;
    const machine = shop.machines[place.machine];
    if (machine === undefined) return [];
    if (place.x < frame.left || place.x > frame.right)
      if (place.machine === schedule.shop.noMachine) return [machine];
      return [machine, `Busy for ${formatPercent(loads[place.machine])} of its working time`];
    const row = rowAt(place);
    if (row === undefined) {
      const off = shop.timeOff[place.machine].find(([a, b]) => a <= place.time && place.time < b);
      return off ? [`${machine}: time off`, formatSpan(...off)] : [];
    }
    const [job, read] = [jobs[schedule.job[row]], (key) => schedule[key][row]];
    if (place.time < read("changeoverEnd") && read("changeover")) {
      const span = formatSpan(read("changeoverStart"), read("changeoverEnd"));
      const title = `Changeover for ${jobTitle(shop, job)}`;
      return [title, `${span} (${spell(read("changeover"), "work")})`];
    }
    const step = shop.oneOrder ? "" : `, step ${operationValue(schedule, row, "step")}`;
    return [
      `${jobTitle(shop, job)}${step} on ${machine}`,
      `${formatSpan(read("start"), read("end"))} (${spell(read("work"), "work")})`,
      dueInWords(shop.times, job),
    ];
  }

  function showHint(event) {
    const [title, ...lines] = hint(placeOf(event));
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
    if (frame && !medium.printing && target.clientWidth !== frame.width)
      requestAnimationFrame(draw);
  }).observe(target);

  return { show, reveal, bringIntoView, zoomTo, zoomBy, placeOf, rowAt };
}

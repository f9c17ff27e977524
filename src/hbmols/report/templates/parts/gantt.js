// Draws the Gantt chart as SVG: an axis, the rows of chart-rows.js with their loads, and the due dates.
// Bars of one colour are one path, and a pixel is painted once, so that large shops stay quick.

const AXIS_HEIGHT = 34;
const LOAD_WIDTH = 78;
// Several lanes share about this height, within these limits for one.
const LANES = { together: 96, lowest: 3, highest: 16, lowestNamed: 12 };
const DUE_LANE = 16;
const MOST_NAMED_DUE_DATES = 20;

function shape(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

const tenths = (pixels) => Math.round(10 * pixels) / 10;
const box = (x, y, width, height) =>
  `M${tenths(x)} ${tenths(y)}h${tenths(width)}v${tenths(height)}h${-tenths(width)}z`;
const label = (kind, x, y, text) => shape("text", { class: kind, x: tenths(x), y }, text);

function hatching() {
  const tile = { id: "hatching", width: 3, height: 3, patternUnits: "userSpaceOnUse" };
  const stripe = (width, fill) => shape("path", { d: box(0, 0, width, 3), fill });
  const stripes = [stripe(3, "#e3e7ea"), stripe(1, "#6d7a86")];
  return shape("pattern", { ...tile, patternTransform: "rotate(45)" }, ...stripes);
}

/** Where things lie in a chart of this width that shows `span`, a pair of times. */
function ganttFrame(shop, rows, span, width, rowHeight) {
  const narrow = width < 600;
  const names = rows.map(({ name }) => shortened(name, narrow ? 9 : 26));
  const tops = [0];
  for (const { lanes } of rows) {
    const lane = Math.max(LANES.lowest, Math.min(LANES.highest, LANES.together / lanes.length));
    tops.push(tops.at(-1) + Math.max(rowHeight, Math.ceil(lane * lanes.length)));
  }
  const left = 14 + 1.1 * names.reduce((most, name) => Math.max(most, textWidth(name)), 24);
  const right = Math.max(left + 50, width - (narrow ? 44 : LOAD_WIDTH));
  const scale = (right - left) / (span[1] - span[0]);
  return {
    ...{ rows, span, width, rowHeight, tops, names, left, right, scale },
    /** The top and the height of the bars in a lane of a row. */
    barsOf(row, lane) {
      const [count, inset] = [rows[row].lanes.length, Math.max(1, Math.round(rowHeight / 9))];
      const height = (tops[row + 1] - tops[row] - 2 * inset) / count;
      return [tops[row] + inset + lane * height, height];
    },
    ticks: timeTicks(shop.times, span, Math.max(2, (right - left) / 76), "start"),
    x: (time) => Math.min(right, Math.max(left, left + (time - span[0]) * scale)),
    timeAt: (x) => span[0] + (x - left) / scale,
  };
}

const picture = (kind, { width }, height, top = 0) =>
  shape("svg", { class: kind, viewBox: `0 ${top} ${width} ${height}` });

function drawAxis({ clock, unit }, frame) {
  const axis = picture("axis", frame, AXIS_HEIGHT);
  for (const { at, lines } of frame.ticks) {
    lines.forEach((line, up) =>
      axis.append(label("tick", frame.x(at), AXIS_HEIGHT - 10 - 14 * up, line)),
    );
  }
  if (!clock && unit) axis.append(label("machine", frame.left - 12, 24, unit));
  if (frame.rows.some(({ load }) => load !== null))
    axis.append(label("percent", frame.width - 2, AXIS_HEIGHT - 10, "Load"));
  return axis;
}

/** The frame's rows from `first` up to `last`. `selected` is a job, or null. */
function drawRows(schedule, frame, [first, last], colourOf, selected) {
  const { shop, jobs, changeoverStart, changeoverEnd } = schedule;
  const { x, span, tops } = frame;
  const [top, height] = [tops[first], tops[last] - tops[first]];
  const paths = { changeovers: "", late: "", off: "", waits: "", pins: "", frozen: "", loads: "" };
  const [bars, chosen] = [new Map(), []];
  const names = shape("g", { class: "names" });
  const margins = shape("g", {});

  function drawLane(row, lane, off) {
    const { start, end, operation } = frame.rows[row].lanes[lane];
    const [y, barHeight] = frame.barsOf(row, lane);
    const { machine, job: ofJob, resource } = frame.rows[row];
    let painted = -Infinity;
    for (let bar = firstAfter(end, span[0]); start[bar] < span[1]; bar++) {
      const [at, from, to] = [operation(bar), x(start[bar]), x(end[bar])];
      const job = jobs[schedule.job[at]];
      if (job.job === selected) chosen.push({ at, from, to, y, barHeight });
      if (to <= painted || onlyPasses(schedule, at)) continue;
      const [colour, width] = [colourOf(job, at), Math.max(1, to - from)];
      painted = from + width;
      bars.set(colour, (bars.get(colour) ?? "") + box(from, y, width, barHeight));
      if (job.late) paths.late += box(from, y + barHeight - 2, width, 2);
      const step = stepOf(schedule, at);
      if (shop.frozen.has(step)) paths.frozen += box(from, y, width, 2);
      if (shop.pinned.has(step) && schedule.start[at] === start[bar] && start[bar] >= span[0])
        paths.pins += `M${tenths(from)} ${tenths(y)}h9l-9 9z`;
      const pauses = resource === undefined ? (schedule.pauses.get(at) ?? []) : [];
      for (const pause of pauses)
        paths.off += box(x(pause.start), y, x(pause.end) - x(pause.start), barHeight);
      const own = ofJob === undefined ? off : shop.timeOff[schedule.machine[at]];
      for (const [a, b] of ofJob === undefined || width < 4 ? [] : own)
        if (b > start[bar] && a < end[bar]) paths.off += box(x(a), y, x(b) - x(a), barHeight);
      if (width < 9 || barHeight < LANES.lowestNamed) continue;
      const [name, prefix] =
        ofJob === undefined
          ? [shop.jobs[job.job], shop.prefix]
          : [shop.machines[schedule.machine[at]], 0];
      const [middle, lines] = placeName(name, prefix, x, barHeight, [start[bar], end[bar]], own);
      const kind = job.job === selected ? "name selected" : "name";
      lines.forEach((line, k) =>
        names.append(
          label(kind, middle, y + barHeight / 2 + 12 * (k - (lines.length - 1) / 2), line),
        ),
      );
    }
    if (machine === undefined || lane || machine === shop.noMachine) return;
    const stop = schedule.firstRow[machine + 1];
    for (let at = rowEndingAfter(schedule, machine, span[0]); at < stop; at++) {
      const [from, to] = [x(changeoverStart[at]), x(changeoverEnd[at])];
      if (from >= frame.right) break;
      if (to - from >= 0.5)
        paths.changeovers += box(from, y + barHeight / 5, to - from, 0.6 * barHeight);
    }
  }

  for (let row = first; row < last; row++) {
    const { lanes, timeOff, machine } = frame.rows[row];
    const off = timeOff.filter(([from, to]) => to > span[0] && from < span[1]);
    for (const [from, to] of off)
      paths.off += box(x(from), tops[row], x(to) - x(from), tops[row + 1] - tops[row]);
    lanes.forEach((_, lane) => drawLane(row, lane, off));
    const [y, barHeight] = frame.barsOf(row, 0);
    for (const load of machine in shop.ovens ? loadsOf(schedule, machine) : []) {
      const [from, to] = [x(schedule.start[load[0]]), x(schedule.end[load[0]])];
      if (to - from >= 3) paths.loads += box(from, y, to - from, barHeight * lanes.length);
    }
    margins.append(...rowMargins(frame, row));
  }

  const rowOfJob = new Map(frame.rows.map(({ job }, row) => [job, row]));
  for (const job of frame.rows[0].resource === undefined ? jobs : []) {
    const at = job.rows.at(-1);
    const row = frame.rows[0].job === undefined ? schedule.machine[at] : rowOfJob.get(job.job);
    const [from, to] = [x(schedule.end[at]), x(job.finish)];
    // Along the top of the row, where it hides no other job's bar.
    if (to - from >= 1 && first <= row && row < last)
      paths.waits += `M${tenths(from)} ${frame.barsOf(row, 0)[0] - 0.5}H${tenths(to)}v5`;
  }

  const rows = picture(
    selected === null ? "machines" : "machines with-selection",
    frame,
    height,
    top,
  );
  const grid = frame.ticks.map(({ at }) => `M${tenths(x(at))} ${top}v${height}`).join("");
  const hasLanes = frame.rows.some(({ lanes }) => lanes.length > 1);
  const rules = tops.slice(first + 1, hasLanes ? last : 0).map((y) => `M0 ${y}H${frame.width}`);
  const isDense = schedule.meanWork * frame.scale < 4; // outlines would hide the colours
  const frozenWidth = x(shop.freeze) - x(0);
  rows.append(
    hatching(),
    shape("path", { class: "grid", d: grid + rules.join("") }),
    shape("path", { class: "freeze", d: frozenWidth ? box(x(0), top, frozenWidth, height) : "" }),
    shape("path", { class: "changeovers", d: paths.changeovers }),
    shape(
      "g",
      { class: isDense ? "bars" : "bars outlined" },
      ...Array.from(bars, ([colour, d]) => shape("path", { fill: colour, d })),
      shape("path", { class: "late-marks", d: paths.late }),
      shape("path", { class: "frozen-marks", d: paths.frozen }),
    ),
    shape("path", { class: "oven-loads", d: paths.loads }),
    // Over the bars, so that a step shows faintly where it pauses.
    shape("path", { class: "time-off", d: paths.off }),
    shape("path", { class: "last-waits", d: paths.waits }),
  );
  if (selected !== null) rows.append(drawPath(schedule, frame, jobs[selected], chosen, colourOf));
  rows.append(shape("path", { class: "pins", d: paths.pins }), names, margins);
  return rows;
}

/**
 * The middle and the lines of a job's name on its bar. None if it does not fit, since a cut name
 * misleads. Only its first `prefix` letters may go, which all names share.
 */
function placeName(name, prefix, x, barHeight, [start, end], timeOff) {
  const pauses = timeOff.filter(([from, to]) => to > start && from < end);
  const edges = [start, ...pauses.flat(), end].map(x);
  const pieces = pauses.map((_, at) => edges.slice(2 * at, 2 * at + 2)).concat([edges.slice(-2)]);
  const words = name.split(" ");
  const choices = [[name]];
  for (let cut = 1; barHeight >= 26 && cut < Math.min(words.length, 6); cut++)
    choices.push([words.slice(0, cut).join(" "), words.slice(cut).join(" ")]);
  if (prefix) choices.push([name.slice(prefix)]);
  for (const [from, to] of [least(pieces, ([from, to]) => from - to), [x(start), x(end)]]) {
    const lines = choices.find((one) => one.every((line) => textWidth(line) <= to - from - 2));
    if (lines) return [(from + to) / 2, lines];
  }
  return [0, []];
}

/** A row's name on the left, and its load on the right. */
function rowMargins({ rows, names, tops, left, right, width }, row) {
  const [{ load }, room, y] = [rows[row], width - right - 44, (tops[row] + tops[row + 1]) / 2];
  const parts = [label("machine", left - 8, y, names[row])];
  if (load === null) return parts;
  parts.push(label("percent", width - 2, y, formatPercent(load)));
  if (room > 0) {
    parts.push(
      shape("path", { class: "capacity", d: box(right + 6, y - 3, room, 6) }),
      shape("path", { class: "load", d: box(right + 6, y - 3, room * load, 6) }),
    );
  }
  return parts;
}

/** One job's bars as `drawRows` found them, a line from each step to the next, and its due date. */
function drawPath(schedule, { x, span, tops }, job, bars, colourOf) {
  const middle = ({ y, barHeight }) => y + barHeight / 2;
  const [fills, inTurn] = [new Map(), bars.toSorted((a, b) => a.from - b.from)];
  let links = "";
  for (const { at, from, to, y, barHeight } of bars) {
    const colour = colourOf(job, at);
    fills.set(colour, (fills.get(colour) ?? "") + box(from, y, Math.max(2, to - from), barHeight));
  }
  const steps = [...job.rows].filter((at) => bars.some((bar) => bar.at === at));
  steps.slice(1).forEach((at, k) => {
    const before = inTurn.findLast((bar) => bar.at === steps[k]);
    const after = inTurn.find((bar) => bar.at === at);
    links += `M${Math.min(before.to, after.from)} ${middle(before)}L${after.from} ${middle(after)}`;
  });
  const last = inTurn.findLast(({ at }) => at === job.rows.at(-1));
  if (last && x(job.finish) > last.to)
    links += `M${last.to} ${middle(last)}H${x(job.finish)}m0 -5v10`;
  const isShown = job.due !== null && span[0] <= job.due && job.due <= span[1];
  return shape(
    "g",
    { class: "path" },
    shape("path", { class: "links", d: links }),
    ...Array.from(fills, ([fill, d]) => shape("path", { class: "steps", fill, d })),
    shape("path", { class: "deadline", d: isShown ? `M${x(job.due)} 0V${tops.at(-1)}` : "" }),
  );
}

/** Marks for the due dates. A few get names, and a line to a late job's finish, in lanes. */
function drawDueDates({ shop, jobs }, frame) {
  const { x, span, left } = frame;
  const due = jobs
    .filter((job) => job.due !== null && span[0] <= job.due && job.due <= span[1])
    .sort((a, b) => a.due - b.due);
  const named = due.length <= MOST_NAMED_DUE_DATES;
  const taken = []; // for each lane, the pixel up to which it is in use
  const paths = { delays: "", met: "", missed: "" };
  const texts = [];
  for (const job of due) {
    const [at, name] = [tenths(x(job.due)), shortened(shop.jobs[job.job], 24)];
    const room = textWidth(name) + 12;
    const leftward = at - room >= left;
    let lane = named
      ? taken.findIndex((pixel) => pixel < at - (leftward ? room : 6))
      : +(job.late > 0);
    if (lane < 0) lane = taken.length;
    taken[lane] = Math.max(job.late ? x(job.finish) : 0, at + (leftward ? 0 : room)) + 8;
    const y = DUE_LANE * (lane + 0.75);
    if (job.late) paths.missed += `M${at} ${y - 5}l5 5-5 5-5-5z`;
    else paths.met += `M${at} ${y - 4}l5 8h-10z`;
    if (!named) continue;
    if (job.late && leftward) paths.delays += `M${at} ${y}H${tenths(x(job.finish))}`;
    texts.push(label(leftward ? "due" : "due rightward", at + (leftward ? -7 : 7), y, name));
  }
  const lanes = picture("due-dates", frame, DUE_LANE * (Math.max(1, taken.length) + 0.5));
  lanes.append(
    label("machine", left - 8, 0.75 * DUE_LANE, "Due"),
    ...Object.entries(paths).map(([kind, d]) => shape("path", { class: kind, d })),
    ...texts,
  );
  return lanes;
}

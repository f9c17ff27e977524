// Draws the Gantt chart as SVG: an axis, a row a machine with its load, and the due dates.
// Bars of one colour are one path, and a pixel is painted once, so that large shops stay quick.

const AXIS_HEIGHT = 34;
const LOAD_WIDTH = 78;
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
function ganttFrame(shop, span, width, rowHeight) {
  const narrow = width < 600;
  const names = shop.machines.map((name) => shortened(name, narrow ? 9 : 26));
  const left = 14 + 1.1 * Math.max(24, ...names.map(textWidth));
  const right = Math.max(left + 50, width - (narrow ? 44 : LOAD_WIDTH));
  const scale = (right - left) / (span[1] - span[0]);
  return {
    ...{ span, width, rowHeight, names, left, right, scale },
    ticks: timeTicks(shop.times, span, Math.max(2, (right - left) / 76), "start"),
    x: (time) => Math.min(right, Math.max(left, left + (time - span[0]) * scale)),
    timeAt: (x) => span[0] + (x - left) / scale,
  };
}

const picture = (kind, { width }, height) =>
  shape("svg", { class: kind, viewBox: `0 0 ${width} ${height}` });

function drawAxis({ clock, unit }, frame) {
  const axis = picture("axis", frame, AXIS_HEIGHT);
  for (const { at, lines } of frame.ticks) {
    lines.forEach((line, up) =>
      axis.append(label("tick", frame.x(at), AXIS_HEIGHT - 10 - 14 * up, line)),
    );
  }
  if (!clock && unit) axis.append(label("machine", frame.left - 12, 24, unit));
  axis.append(label("percent", frame.width - 2, AXIS_HEIGHT - 10, "Load"));
  return axis;
}

/** The rows of the machines from `first` up to `last`. `selected` is a job, or null. */
function drawMachines(schedule, frame, [first, last], colourOf, selected) {
  const { shop, firstRow, jobs, start, end, changeoverStart, changeoverEnd } = schedule;
  const { rowHeight, x, span } = frame;
  const inset = Math.max(1, Math.round(rowHeight / 9));
  const [height, barHeight] = [(last - first) * rowHeight, rowHeight - 2 * inset];
  const topOf = (machine) => (machine - first) * rowHeight + inset;
  const paths = { changeovers: "", late: "", off: "", waits: "" };
  const bars = new Map();
  const names = shape("g", { class: "names" });
  const margins = shape("g", {});

  for (let machine = first; machine < last; machine++) {
    const top = topOf(machine);
    const off = shop.timeOff[machine].filter(([from, to]) => to > span[0] && from < span[1]);
    for (const [from, to] of off)
      paths.off += box(x(from), top - inset, x(to) - x(from), rowHeight);
    let painted = -Infinity;
    for (let row = rowEndingAfter(schedule, machine, span[0]); row < firstRow[machine + 1]; row++) {
      if (changeoverStart[row] >= span[1]) break;
      const setUp = x(changeoverEnd[row]) - x(changeoverStart[row]);
      if (setUp >= 0.5)
        paths.changeovers += box(
          x(changeoverStart[row]),
          top + barHeight / 5,
          setUp,
          0.6 * barHeight,
        );
      const [from, to] = [x(start[row]), x(end[row])];
      if (to <= painted || start[row] >= span[1] || onlyPasses(schedule, row)) continue;
      const job = jobs[schedule.job[row]];
      const [colour, width] = [colourOf(job), Math.max(1, to - from)];
      painted = from + width;
      bars.set(colour, (bars.get(colour) ?? "") + box(from, top, width, barHeight));
      if (job.late) paths.late += box(from, top + barHeight - 2, width, 2);
      if (width < 9) continue;
      const [middle, lines] = placeName(
        shop.jobs[job.job],
        shop.prefix,
        frame,
        [start[row], end[row]],
        off,
      );
      const kind = job.job === selected ? "name selected" : "name";
      lines.forEach((line, at) =>
        names.append(
          label(kind, middle, top + barHeight / 2 + 12 * (at - (lines.length - 1) / 2), line),
        ),
      );
    }
    margins.append(...machineMargins(schedule, frame, machine, top + barHeight / 2));
  }

  for (const job of jobs) {
    const row = job.rows.at(-1);
    const [machine, from, to] = [schedule.machine[row], x(end[row]), x(job.finish)];
    // Along the top of the row, where it hides no other job's bar.
    if (to - from >= 1 && first <= machine && machine < last)
      paths.waits += `M${tenths(from)} ${topOf(machine) - 0.5}H${tenths(to)}v5`;
  }

  const rows = picture(selected === null ? "machines" : "machines with-selection", frame, height);
  const grid = frame.ticks.map(({ at }) => `M${tenths(x(at))} 0V${height}`).join("");
  const isDense = schedule.meanWork * frame.scale < 4; // outlines would hide the colours
  rows.append(
    hatching(),
    shape("path", { class: "grid", d: grid }),
    shape("path", { class: "changeovers", d: paths.changeovers }),
    shape(
      "g",
      { class: isDense ? "bars" : "bars outlined" },
      ...Array.from(bars, ([colour, d]) => shape("path", { fill: colour, d })),
      shape("path", { class: "late-marks", d: paths.late }),
    ),
    // Over the bars, so that a step shows faintly where it pauses.
    shape("path", { class: "time-off", d: paths.off }),
    shape("path", { class: "last-waits", d: paths.waits }),
  );
  if (selected !== null)
    rows.append(drawPath(schedule, frame, jobs[selected], colourOf, topOf, barHeight, height));
  rows.append(names, margins);
  return rows;
}

/**
 * The middle and the lines of a job's name on its bar. None if it does not fit, since a cut name
 * misleads. Only its first `prefix` letters may go, which all names share.
 */
function placeName(name, prefix, { x, rowHeight }, [start, end], timeOff) {
  const pauses = timeOff.filter(([from, to]) => to > start && from < end);
  const edges = [start, ...pauses.flat(), end].map(x);
  const pieces = pauses.map((_, at) => edges.slice(2 * at, 2 * at + 2)).concat([edges.slice(-2)]);
  const words = name.split(" ");
  const choices = [[name]];
  for (let cut = 1; rowHeight >= 34 && cut < Math.min(words.length, 6); cut++)
    choices.push([words.slice(0, cut).join(" "), words.slice(cut).join(" ")]);
  if (prefix) choices.push([name.slice(prefix)]);
  for (const [from, to] of [least(pieces, ([from, to]) => from - to), [x(start), x(end)]]) {
    const lines = choices.find((one) => one.every((line) => textWidth(line) <= to - from - 2));
    if (lines) return [(from + to) / 2, lines];
  }
  return [0, []];
}

/** A machine's name on the left, and its load on the right. */
function machineMargins(schedule, { names, left, right, width }, machine, y) {
  const [load, room] = [schedule.loads[machine], width - right - 44];
  const parts = [label("machine", left - 8, y, names[machine])];
  if (machine === schedule.shop.noMachine) return parts;
  parts.push(label("percent", width - 2, y, formatPercent(load)));
  if (room > 0) {
    parts.push(
      shape("path", { class: "capacity", d: box(right + 6, y - 3, room, 6) }),
      shape("path", { class: "load", d: box(right + 6, y - 3, room * load, 6) }),
    );
  }
  return parts;
}

/** One job's bars, a line from each step to the next, and its due date. */
function drawPath(schedule, { x, span }, job, colourOf, topOf, barHeight, height) {
  const { start, end, machine } = schedule;
  let [bars, links] = ["", ""];
  job.rows.forEach((row, at) => {
    const [top, before] = [topOf(machine[row]), job.rows[at - 1]];
    if (end[row] > span[0] && start[row] < span[1])
      bars += box(x(start[row]), top, Math.max(2, x(end[row]) - x(start[row])), barHeight);
    if (at && start[row] > span[0] && end[before] < span[1]) {
      const from = `${x(end[before])} ${topOf(machine[before]) + barHeight / 2}`;
      links += `M${from}L${x(start[row])} ${top + barHeight / 2}`;
    }
  });
  const last = job.rows.at(-1);
  if (x(job.finish) > x(end[last]))
    links += `M${x(end[last])} ${topOf(machine[last]) + barHeight / 2}H${x(job.finish)}m0 -5v10`;
  const isShown = job.due !== null && span[0] <= job.due && job.due <= span[1];
  return shape(
    "g",
    { class: "path" },
    shape("path", { class: "links", d: links }),
    shape("path", { class: "steps", fill: colourOf(job), d: bars }),
    shape("path", { class: "deadline", d: isShown ? `M${x(job.due)} 0V${height}` : "" }),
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

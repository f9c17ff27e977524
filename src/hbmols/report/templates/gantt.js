// The Gantt chart: a row a machine, and below them the due dates.

// Blue and orange stay apart for colour-blind readers. The shades let the eye follow a job.
const SHADES = {
  onTime: ["#8cc4e8", "#c5e1f4", "#5ba7d9"],
  late: ["#f3b562", "#fbdcae", "#eb9a3c"],
};
const MARKS = { met: "#00629b", missed: "#a84300", changeover: "#6d7a86" };
const MOST_BARS = 1500; // more are drawn as a picture, a cell a pixel
const MOST_NAMED_DUE_DATES = 20;
const LABEL_SIZE = 11;
const PAPER_WIDTH = 950;

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `${LABEL_SIZE}px ${getComputedStyle(document.body).fontFamily}`;
const textWidth = (text) => ruler.measureText(text).width;

const jobTitle = (row) =>
  plainText(PLANT.named ? shortened(PLANT.jobs[row.job], 60) : `Job ${PLANT.jobs[row.job]}`);
const formatDuration = (time) => withUnit(time, PLANT.unit);

/** Draws the part of the timetable that lies in `span`, a pair of times. Says whether as bars. */
function drawGantt(target, rows, span) {
  const machines = PLANT.machines.map((name) => shortened(name, target.clientWidth < 500 ? 9 : 22));
  const rowHeight = Math.max(
    3,
    Math.min(38, Math.floor((medium.printing ? 440 : 480) / machines.length)),
  );
  const margin = { l: 16 + 1.1 * Math.max(24, ...machines.map(textWidth)), r: 24, t: 4, b: 46 };
  const width = medium.printing ? PAPER_WIDTH : target.clientWidth;
  const pixels = Math.max(50, width - margin.l - margin.r);
  const view = { span, pixels, rowHeight, scale: pixels / (span[1] - span[0]) };

  const operations = operationsIn(rows, span);
  const traces = operations
    ? [...changeoverBars(rows, span), operationBars(operations, view)]
    : [picture(rows, view)];
  const dues = dueMarks(rows, view);
  const labelled = machines
    .map((_, machine) => machine)
    .filter((machine) => machine % Math.ceil(14 / rowHeight) === 0);
  drawPlot(
    target,
    [...traces, ...dues.traces],
    {
      width,
      height: (dues.bottom + 0.5) * rowHeight + margin.t + margin.b,
      margin,
      barmode: "overlay",
      showlegend: false,
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
      xaxis: timeAxis(span, pixels),
      yaxis: {
        range: [dues.bottom, -0.5],
        tickvals: [...labelled, ...dues.lanes.slice(0, 1)],
        ticktext: [...labelled.map((machine) => plainText(machines[machine])), "Due"],
        ticks: "",
        ticklabelstandoff: 6,
        fixedrange: true,
        showgrid: false,
        automargin: false,
      },
    },
    { responsive: false, displayModeBar: false, doubleClick: false, showAxisDragHandles: false },
  );
  return Boolean(operations);
}

/** The [row, machine] of each operation in a span, or null if they are too many for bars. */
function operationsIn(rows, [from, to]) {
  const found = [];
  for (const row of rows) {
    row.starts.forEach((start, machine) => {
      if (start < to && row.ends[machine] > Math.max(from, start)) found.push([row, machine]);
    });
    if (found.length > MOST_BARS) return null;
  }
  return found;
}

function operationBars(operations, view) {
  const each = (read) => operations.map(([row, machine]) => read(row, machine));
  const duration = (row, machine) => row.ends[machine] - row.starts[machine];
  return {
    type: "bar",
    name: "operations",
    orientation: "h",
    y: each((_, machine) => machine),
    base: each((row, machine) => row.starts[machine]),
    x: each(duration),
    width: 0.8,
    customdata: each((row) => row.job),
    marker: {
      color: each((row) => SHADES[row.late ? "late" : "onTime"][row.position % 3]),
      line: {
        color: each((row) => (row.late ? MARKS.missed : "#fff")),
        width: operations.length > 300 ? 0.5 : 1,
      },
    },
    text: each((row, machine) =>
      barLabel(row, duration(row, machine) * view.scale - 3, view.rowHeight),
    ),
    textposition: "inside",
    insidetextanchor: "middle",
    textangle: 0,
    constraintext: "none",
    textfont: { size: LABEL_SIZE, color: COLOURS.ink },
    hoverinfo: "text",
    hovertext: each((row, machine) =>
      [
        `<b>${jobTitle(row)}</b> on ${plainText(shortened(PLANT.machines[machine], 60))}`,
        `${formatMoment(row.starts[machine])} to ${formatEnd(row.ends[machine])} (${formatDuration(duration(row, machine))})`,
        dueInWords(row),
      ].join("<br>"),
    ),
  };
}

/** The job's name on one line or two if it fits, else its position. A cut name could mislead. */
function barLabel(row, room, rowHeight) {
  if (rowHeight < 14) return "";
  const words = PLANT.jobs[row.job].split(" ");
  const choices = [[words.join(" ")]];
  for (let cut = 1; rowHeight >= 34 && cut < Math.min(words.length, 6); cut++) {
    choices.push([words.slice(0, cut).join(" "), words.slice(cut).join(" ")]);
  }
  if (PLANT.named) choices.push([`#${row.position}`]);
  const lines = choices.find((choice) => choice.every((line) => textWidth(line) <= room));
  return lines?.map(plainText).join("<br>") ?? "";
}

function dueInWords(row) {
  if (row.due === null) return "";
  return `Due ${CALENDAR ? "" : "at "}${formatEnd(row.due)}: ${row.late ? `${formatDuration(row.late)} late` : "on time"}`;
}

/** A machine changes over as soon as the job before has left it. */
function changeoverBars(rows, [from, to]) {
  const bars = { y: [], base: [], x: [], hovertext: [] };
  rows.forEach((row, place) => {
    if (!row.changeover) return;
    rows[place - 1].ends.forEach((start, machine) => {
      if (start >= to || start + row.changeover <= from) return;
      bars.y.push(machine);
      bars.base.push(start);
      bars.x.push(row.changeover);
      bars.hovertext.push(
        `Changeover for <b>${jobTitle(row)}</b><br>${formatDuration(row.changeover)}`,
      );
    });
  });
  const pattern = {
    shape: "/",
    size: 4,
    solidity: 0.25,
    fgcolor: MARKS.changeover,
    bgcolor: "#e3e7ea",
  };
  const look = {
    type: "bar",
    name: "changeovers",
    orientation: "h",
    width: 0.5,
    hoverinfo: "text",
    marker: { pattern },
  };
  return bars.x.length ? [{ ...look, ...bars }] : [];
}

/** What each machine does at each pixel of the span. Its cost does not grow with the operations. */
function picture(rows, { span: [from], pixels, scale, rowHeight }) {
  const colours = [...SHADES.onTime, ...SHADES.late, MARKS.changeover];
  const times = Array.from(
    { length: Math.ceil(pixels) },
    (_, pixel) => from + (pixel + 0.5) / scale,
  );
  const shaded = (rows.at(-1).finish / rows.length) * scale >= 4;
  const titles = rows.map((row) => `<b>${jobTitle(row)}</b><br>${dueInWords(row)}`);
  const [z, text] = [[], []];
  PLANT.machines.forEach((_, machine) => {
    const [cells, labels] = [times.map(() => null), times.map(() => "")];
    let place = 0;
    times.forEach((time, pixel) => {
      while (place < rows.length && rows[place].ends[machine] <= time) place++;
      const row = rows[place];
      if (row?.starts[machine] <= time) {
        cells[pixel] = (row.late ? 3 : 0) + (shaded ? row.position % 3 : 0);
        labels[pixel] = titles[place];
      } else if (row?.changeover && time < rows[place - 1].ends[machine] + row.changeover) {
        cells[pixel] = colours.length - 1;
        labels[pixel] = "Changeover";
      }
    });
    z.push(cells);
    text.push(labels);
  });
  return {
    type: "heatmap",
    name: "picture",
    x0: times[0],
    dx: 1 / scale,
    z,
    text,
    zmin: 0,
    zmax: colours.length - 1,
    colorscale: colours.map((colour, level) => [level / (colours.length - 1), colour]),
    showscale: false,
    ygap: rowHeight >= 10 ? 3 : 0,
    hoverinfo: "text",
    hoverongaps: false,
  };
}

/** Marks for the due dates. A few get names, and a line to a late job's finish, in lanes. */
function dueMarks(rows, { span: [from, to], scale, rowHeight }) {
  const floor = PLANT.machines.length - 0.5;
  const due = rows
    .filter((row) => row.due !== null && from <= row.due && row.due <= to)
    .sort((a, b) => a.due - b.due);
  if (!due.length) return { traces: [], lanes: [], bottom: floor };
  const named = due.length <= MOST_NAMED_DUE_DATES;
  const taken = []; // for each lane, the pixel up to which it is in use
  const marks = due.map((row) => {
    if (!named) return { row, lane: Number(row.late > 0), label: "" };
    const label = shortened(PLANT.jobs[row.job], 24);
    const [at, room] = [(row.due - from) * scale, textWidth(label) + 14];
    const leftward = at >= room;
    let lane = taken.findIndex((pixel) => pixel < (leftward ? at - room : at - 6));
    if (lane < 0) lane = taken.length;
    taken[lane] = at + Math.max(row.late * scale + 8, leftward ? 0 : room);
    return { row, lane, label, leftward };
  });
  const lanes = Array.from(
    { length: named ? taken.length : 2 },
    (_, lane) => floor + (14 + 17 * lane) / rowHeight,
  );
  const each = (read) => marks.map(read);
  const late = marks.filter(({ row, leftward }) => row.late && leftward);
  const delays = {
    name: "delays",
    mode: "lines",
    x: late.flatMap(({ row }) => [row.due, row.finish, null]),
    y: late.flatMap(({ lane }) => [lanes[lane], lanes[lane], null]),
    line: { color: MARKS.missed, width: 1.5, dash: "dot" },
    hoverinfo: "skip",
  };
  const dates = {
    name: "due dates",
    mode: named ? "markers+text" : "markers",
    x: each(({ row }) => row.due),
    y: each(({ lane }) => lanes[lane]),
    marker: {
      size: named ? 10 : 7,
      symbol: each(({ row }) => (row.late ? "diamond" : "triangle-up")),
      color: each(({ row }) => (row.late ? MARKS.missed : MARKS.met)),
    },
    text: each(({ label }) => plainText(label)),
    textposition: each(({ leftward }) => (leftward ? "middle left" : "middle right")),
    textfont: { size: LABEL_SIZE },
    cliponaxis: false,
    hoverinfo: "text",
    hovertext: each(({ row }) => `<b>${jobTitle(row)}</b><br>${dueInWords(row)}`),
  };
  return { traces: [delays, dates], lanes, bottom: lanes.at(-1) + 12 / rowHeight };
}

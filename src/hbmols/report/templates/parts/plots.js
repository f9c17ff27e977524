// One look for every Plotly chart.

// Figures are made in the light theme, in which they are also saved and printed.
const COLOURS = {
  ink: "#1b2733",
  muted: "#566573",
  line: "#d9e0e6",
  grid: "#edf1f4",
  panel: "#ffffff",
};
const IN_THE_DARK = new Map([
  [COLOURS.ink, "#e4eaf0"],
  [COLOURS.muted, "#a3b1be"],
  [COLOURS.line, "#46535f"],
  [COLOURS.grid, "#2c3741"],
  [COLOURS.panel, "#1c252e"],
  ["#0072b2", "#3d9fdb"],
  ["#000000", "#e4eaf0"],
  ["#00426a", "#b5dcf7"],
  ["#8a3d00", "#ffc495"],
]);
const darkTheme = matchMedia("screen and (prefers-color-scheme: dark)");

/** A copy of a part of a figure, with the colours of the dark theme. */
function darkened(part, isColour = false) {
  if (Array.isArray(part)) return part.map((one) => darkened(one, isColour));
  if (part?.constructor !== Object) return (isColour && IN_THE_DARK.get(part)) || part;
  const entries = Object.entries(part);
  return Object.fromEntries(
    entries.map(([key, one]) => [key, darkened(one, key.includes("color"))]),
  );
}

darkTheme.addEventListener("change", () =>
  document.querySelectorAll(".js-plotly-plot").forEach(showFigure),
);

function showFigure(target) {
  const { data, layout, config } = darkTheme.matches ? darkened(target.figure) : target.figure;
  return Plotly.react(target, data, layout, config);
}

/** A name for a download, without its ending, from that of the source and a label. */
function fileName(source, label) {
  const stem = source.replace(/\.\w{3,4}$/, "").slice(0, 60);
  return `${stem} ${label.slice(0, 100)}`
    .trim()
    .replace(/[^\p{L}\p{N}_]+/gu, "-")
    .replace(/-$/, "");
}

function saveButton(target) {
  const button = document.createElement("button");
  Object.assign(button, {
    type: "button",
    className: "save screen-only",
    textContent: "Save as SVG",
  });
  button.onclick = () => {
    const { data, layout, filename } = target.figure;
    const size = {
      width: Math.max(700, target.clientWidth),
      height: Math.max(420, target.clientHeight),
    };
    // Plotly keeps a reader's zoom in the layout on show.
    const [xaxis, yaxis] = ["xaxis", "yaxis"].map((axis) =>
      target.layout[axis]?.autorange === false
        ? { ...layout[axis], range: target.layout[axis].range, autorange: false }
        : layout[axis],
    );
    Plotly.downloadImage(
      { data, layout: { ...layout, xaxis, yaxis } },
      { format: "svg", filename, ...size },
    );
  };
  return button;
}

/** Users' text for a Plotly label, which would else read tags, entities and %{fields} in it. */
function plainText(text) {
  return String(text).replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** For an axis: no ticks between whole numbers, where the values are a few of those. */
function wholeTicks(values) {
  const few = values.every(Number.isInteger) && Math.max(...values) - Math.min(...values) < 6;
  return few ? { dtick: 1 } : {};
}

/** Draws or redraws a chart. It is saved as `filename`. `layout` and `config` add to the common look. */
function drawPlot(target, filename, traces, layout = {}, config = {}) {
  const axis = {
    automargin: true,
    gridcolor: COLOURS.grid,
    linecolor: COLOURS.line,
    zeroline: false,
    exponentformat: "power",
    minexponent: 10,
    separatethousands: true,
  };
  const look = {
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: COLOURS.ink },
    colorway: PALETTE,
    paper_bgcolor: COLOURS.panel,
    plot_bgcolor: COLOURS.panel,
    margin: { l: 10, r: 10, t: 10, b: 10 },
    hovermode: "closest",
    hoverlabel: {
      align: "left",
      bgcolor: COLOURS.panel,
      bordercolor: COLOURS.muted,
      font: { color: COLOURS.ink },
    },
    xaxis: axis,
    yaxis: axis,
  };
  if (!target.figure) target.after(saveButton(target));
  target.figure = {
    filename,
    data: traces,
    layout: { template: { layout: look }, ...layout },
    config: {
      responsive: true,
      displaylogo: false,
      showTips: false,
      // Listed in full, so that no button of a later Plotly offers to upload the data.
      modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
      ...config,
    },
  };
  return showFigure(target);
}

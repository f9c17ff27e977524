// One look for every Plotly chart.

const COLOURS = { ink: "#1b2733", muted: "#566573", line: "#d9e0e6", grid: "#edf1f4" };

/** Users' text for a Plotly label, which would else read tags, entities and %{fields} in it. */
function plainText(text) {
  return String(text).replace(/[&<>%$]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** For an axis: no ticks between whole numbers, where the values are a few of those. */
function wholeTicks(values) {
  const few = values.every(Number.isInteger) && Math.max(...values) - Math.min(...values) < 6;
  return few ? { dtick: 1 } : {};
}

/** Draws or redraws a chart. `layout` and `config` add to the common look. */
function drawPlot(target, traces, layout = {}, config = {}) {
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
    margin: { l: 10, r: 10, t: 10, b: 10 },
    hovermode: "closest",
    hoverlabel: {
      align: "left",
      bgcolor: "#fff",
      bordercolor: COLOURS.muted,
      font: { color: COLOURS.ink },
    },
    xaxis: axis,
    yaxis: axis,
  };
  return Plotly.react(
    target,
    traces,
    { template: { layout: look }, ...layout },
    {
      responsive: true,
      displaylogo: false,
      showTips: false,
      // Listed in full, so that no button of a later Plotly offers to upload the data.
      modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
      ...config,
    },
  );
}

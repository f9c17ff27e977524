// The charts of a front. A `choice` is { chosen, within, choose(point) }: the chosen point, those
// within the limits, and who hears of a click.

const CHOSEN_COLOUR = "#d55e00";
const MOST_PROFILES = 240;
const PROFILE_LAYERS = 12; // lines darken where they overlap only if they are in different traces

function hoverText({ terms, formatValue }, title, read) {
  const lines = terms.map(
    ({ label }, at) => `${shortened(label, 40)}: ${formatValue(read(at), at)}`,
  );
  return [`<b>${plainText(shortened(title, 50))}</b>`, ...lines.map(plainText)].join("<br>");
}

function chooseOnClick(chart, choose) {
  chart.removeAllListeners("plotly_click");
  chart.on("plotly_click", ({ points: [{ customdata }] }) => {
    if (Number.isInteger(customdata)) choose(customdata);
  });
}

/** The scatter of two objectives. Where there is just one more, it is the colour. */
function drawFront(target, front, { chosen, within, choose }, across = 0, up = 1) {
  const { terms, levels, valueOf, shortfall } = front;
  front.hoverTexts ??= front.points.map((point) =>
    hoverText(front, front.pointTitle(point), (objective) => valueOf(point, objective)),
  );
  const dots = (name, points, look) => ({
    name,
    mode: "markers",
    x: points.map((point) => valueOf(point, across)),
    y: points.map((point) => valueOf(point, up)),
    customdata: points,
    hovertext: points.map((point) => front.hoverTexts[point]),
    hoverinfo: "text",
    cliponaxis: false,
    ...look,
  });
  const allowed = new Set(within);
  const outside = front.points.filter((point) => !allowed.has(point));
  const picks = front.picks.filter((pick) => allowed.has(pick.index));
  const size = front.points.length > 400 ? 5 : front.points.length > 60 ? 8 : 11;
  // A baseline that is far off would squeeze the front into a corner.
  const baselines = front.baselines.filter(({ values }) =>
    [across, up].every((objective) => shortfall(values[objective], objective) <= 2),
  );
  const traces = [
    dots("outside", outside, { marker: { size: 0.7 * size, color: "#cfd6dc" }, hoverinfo: "skip" }),
    dots("points", within, {
      marker: { size, color: PALETTE[0], ...thirdObjective(front, within, across, up) },
      ...(terms.length === 2 && { mode: "lines+markers", line: { color: "#b5d5e8", width: 1.5 } }),
    }),
    ...baselines.map((baseline) => baselineMark(front, baseline, across, up)),
    dots("chosen", [chosen], {
      marker: {
        size: front.pickAt(chosen) ? 29 : 20,
        symbol: "circle-open",
        color: CHOSEN_COLOUR,
        line: { width: 3 },
      },
      hoverinfo: "skip",
    }),
    dots(
      "picks",
      picks.map((pick) => pick.index),
      {
        mode: "markers+text",
        marker: { size: 20, color: COLOURS.ink },
        text: picks.map((pick) => pick.letter),
        textfont: { color: "#fff", weight: 700 },
      },
    ),
  ];
  const axis = (objective, most, ticks) => {
    const { heading, maximized, dated, kind } = terms[objective];
    const better = maximized ? "more" : dated && kind === "end" ? "sooner" : "less";
    const values = [...levels[objective], ...baselines.map((one) => one.values[objective])];
    const text = plainText(shortened(heading, most));
    return {
      ...objectiveTicks(front, objective, values, ticks),
      title: {
        text: `${text}<span style="color:${COLOURS.muted}"> · ${better} is better</span>`,
        standoff: 10,
      },
    };
  };
  drawPlot(target, traces, {
    height: terms.length > 8 ? 460 : 310,
    margin: { l: 10, r: 16, t: 22, b: 10 },
    showlegend: false,
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    uirevision: `${across} ${up}`,
    xaxis: axis(across, 50, target.clientWidth / 100),
    yaxis: axis(up, 28, 7),
  });
  chooseOnClick(target, choose);
}

function thirdObjective(front, points, across, up) {
  const { terms, levels, valueOf } = front;
  const others = terms
    .map((_, objective) => objective)
    .filter((objective) => objective !== across && objective !== up);
  if (others.length !== 1 || !points.length) return {};
  const [third] = others;
  const ends = [levels[third][0], levels[third].at(-1)];
  return {
    color: points.map((point) => valueOf(point, third)),
    cmin: Math.min(...ends),
    cmax: Math.max(...ends),
    line: { color: COLOURS.muted, width: 0.5 },
    colorscale: "Cividis",
    reversescale: terms[third].maximized,
    colorbar: {
      title: { text: plainText(shortened(terms[third].heading, 32)), side: "right" },
      ...objectiveTicks(front, third, ends, 6),
      thickness: 10,
      outlinewidth: 0,
      xpad: 6,
    },
  };
}

function baselineMark(front, { label, rule, values }, across, up) {
  return {
    name: label,
    mode: "markers+text",
    x: [values[across]],
    y: [values[up]],
    marker: { size: 10, symbol: "x", color: COLOURS.muted },
    text: [label],
    textposition: front.shortfall(values[across], across) > 0.5 ? "middle left" : "middle right",
    textfont: { color: COLOURS.muted },
    hovertext: [hoverText(front, capitalised(rule), (objective) => values[objective])],
    hoverinfo: "text",
  };
}

/** A line a point through all objectives, the best at the top. Gives the words that explain it. */
function drawProfiles(target, front, { chosen, within, choose }) {
  const { terms, levels, shortfallOf, pointTitle, formatBare } = front;
  const objectives = terms.map((_, objective) => objective);
  const along = (points, read) =>
    points.flatMap((point) => [...objectives.map((objective) => read(point, objective)), null]);
  const lines = (points, color, width) => ({
    mode: "lines",
    x: along(points, (_, objective) => objective),
    y: along(points, shortfallOf),
    customdata: along(points, (point) => point),
    hovertext: along(points, (point) => pointTitle(point)).map((title) => plainText(title ?? "")),
    hoverinfo: "text",
    line: { color, width, simplify: false },
  });
  const stride = Math.ceil(within.length / MOST_PROFILES);
  const drawn = within.filter((_, place) => place % stride === 0);
  const colour = `rgba(0, 114, 178, ${drawn.length > 60 ? 0.16 : 0.4})`;
  const layers = Array.from({ length: PROFILE_LAYERS }, (_, layer) =>
    drawn.filter((_, place) => place % PROFILE_LAYERS === layer),
  );
  const end = (objective, y) => ({
    x: objective,
    y,
    text: formatBare(levels[objective].at(-y), objective),
    yanchor: y ? "top" : "bottom",
    yshift: y ? -3 : 3,
    font: { size: 11, color: COLOURS.muted },
    showarrow: false,
  });
  const letters = Math.floor(target.clientWidth / terms.length / 7.5);
  drawPlot(
    target,
    [
      ...layers.map((points) => lines(points, colour, 1)),
      { ...lines([chosen], CHOSEN_COLOUR, 3), mode: "lines+markers" },
    ],
    {
      height: 280,
      showlegend: false,
      annotations: objectives.flatMap((objective) => [end(objective, 0), end(objective, 1)]),
      xaxis: {
        range: [-0.5, terms.length - 0.5],
        tickvals: objectives,
        ticktext: terms.map((term) => wrapped(term.heading, letters)),
        tickangle: 0,
        gridcolor: COLOURS.line,
        fixedrange: true,
      },
      yaxis: { range: [1.14, -0.14], visible: false, fixedrange: true },
    },
    { displayModeBar: false },
  );
  chooseOnClick(target, choose);
  const part = stride > 1 ? ` Of those within the limits, one in ${stride} is drawn.` : "";
  return `Each line is one ${front.noun}, and the thick one is the chosen. The best values are at the top.${part}`;
}

/** A label of at most three lines of about so many letters. */
function wrapped(text, letters) {
  const lines = text.match(new RegExp(`\\S.{0,${Math.max(1, letters - 1)}}(?=\\s|$)|\\S+`, "gu"));
  return lines
    .slice(0, 3)
    .map((line) => plainText(shortened(line, letters + 2)))
    .join("<br>");
}

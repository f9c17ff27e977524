// The charts of a front. A `choice` is { chosen, within, choose(point) }: the chosen point, those
// within the limits, and who hears of a click.

const CHOSEN_COLOUR = "#d55e00";
const LETTER_DISTANCE = 34; // in pixels, from its dot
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
  const size = front.points.length > 400 ? 5 : front.points.length > 60 ? 7 : 10;
  // A baseline that is far off would squeeze the front into a corner.
  const baselines = front.baselines.filter(({ values }) =>
    [across, up].every((objective) => shortfall(values[objective], objective) <= 2),
  );
  const traces = [
    dots("outside", outside, {
      marker: { size: 0.7 * size, color: COLOURS.line },
      hoverinfo: "skip",
    }),
    dots("points", within, {
      marker: {
        size,
        color: PALETTE[0],
        opacity: 0.8,
        line: { color: COLOURS.panel, width: 0.7 },
        ...thirdObjective(front, within, across, up),
      },
      ...(front.objectives === 2 &&
        across + up === 1 && { mode: "lines+markers", line: { color: COLOURS.line, width: 1.5 } }),
    }),
    ...baselines.map((baseline) => baselineMark(front, baseline, across, up)),
    dots("chosen", [chosen], {
      marker: {
        size: size + 9,
        symbol: allowed.has(chosen) ? "circle-open" : "x-thin-open",
        color: CHOSEN_COLOUR,
        line: { width: 2.5 },
      },
      hoverinfo: "skip",
    }),
  ];
  const axis = (objective, most, ticks) => {
    const { heading, maximized, dated, kind } = terms[objective];
    const better = maximized ? "more" : dated && kind === "end" ? "sooner" : "less";
    const values = [...levels[objective], ...baselines.map((one) => one.values[objective])];
    const text = plainText(shortened(heading, most));
    return {
      ...objectiveTicks(front, objective, values, ticks),
      title: { text: `${text} · ${better} is better`, standoff: 10 },
    };
  };
  const offsets = letterOffsets(front, picks, [across, up], [target.clientWidth - 120, 250]);
  const annotations = picks.map(({ index, letter }, at) => ({
    ...{ x: valueOf(index, across), y: valueOf(index, up), text: `<b>${letter}</b>` },
    ...{ ax: offsets[at][0], ay: offsets[at][1] },
    ...{ arrowhead: 0, arrowwidth: 1, arrowcolor: COLOURS.muted, standoff: size / 2 },
    ...{ bgcolor: COLOURS.ink, font: { color: COLOURS.panel }, width: 14, captureevents: true },
  }));
  const filename = fileName(front.name, `front ${terms[across].name} ${terms[up].name}`);
  drawPlot(target, filename, traces, {
    annotations,
    height: terms.length > 8 ? 460 : 360,
    margin: { l: 10, r: 30, t: 36, b: 10 },
    showlegend: false,
    dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
    uirevision: `${across} ${up}`,
    xaxis: axis(across, 50, target.clientWidth / 100),
    yaxis: axis(up, 28, 7),
  });
  // Further clicks on a pile of dots go through it.
  chooseOnClick(target, (point) => {
    const pile = dotsNear(target, front, within, point, [across, up], size / 2);
    choose(pile.includes(chosen) ? pile[(pile.indexOf(chosen) + 1) % pile.length] : point);
  });
  target.removeAllListeners("plotly_clickannotation");
  target.on("plotly_clickannotation", ({ index }) => choose(picks[index].index));
}

/** For each pick, the way to its letter that is clearest of dots and other letters. */
function letterOffsets({ points, levels, valueOf }, picks, objectives, [width, height]) {
  const place = (point) =>
    objectives.map((one, at) => {
      const range = Math.abs(levels[one].at(-1) - levels[one][0]) || 1;
      return ((at ? -height : width) * (valueOf(point, one) - levels[one][0])) / range;
    });
  const taken = points.map(place);
  const ways = [1, 2, 0, 3, 7, 4, 6, 5].map((eighth) =>
    [Math.cos, Math.sin].map((part) => LETTER_DISTANCE * part((-eighth * Math.PI) / 4)),
  );
  return picks.map(({ index }) => {
    const [x, y] = place(index);
    const room = ([dx, dy]) =>
      Math.min(24, ...taken.map(([a, b]) => Math.hypot(x + dx - a, y + dy - b)));
    const way = least(ways, (one) => -room(one));
    taken.push([x + way[0], y + way[1]]);
    return way;
  });
}

/** Those of some points that the chart draws within so many pixels of one. */
function dotsNear(target, { valueOf }, points, point, objectives, pixels) {
  const { width, height } = target.querySelector(".nsewdrag").getBoundingClientRect();
  const scales = [target.layout.xaxis, target.layout.yaxis].map(
    ({ range }, at) => (at ? height : width) / (range[1] - range[0]),
  );
  const apart = (other) =>
    objectives.map((one, at) => scales[at] * (valueOf(other, one) - valueOf(point, one)));
  return points.filter((other) => Math.hypot(...apart(other)) <= pixels);
}

function thirdObjective(front, points, across, up) {
  const { terms, levels, valueOf } = front;
  const others = terms
    .map((_, objective) => objective)
    .filter((objective) => objective !== across && objective !== up);
  // Late jobs are the colour only where they leave no objective unseen.
  if (others.filter((one) => one < front.objectives).length > 1) return {};
  const [third] = others;
  if (third === undefined || !points.length) return {};
  if (levels[third].length < 2) return {};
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
    cliponaxis: false,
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
    fileName(front.name, "all objectives"),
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

// The charts of the chosen instance. STUDY holds their numbers.

const byId = (id) => document.getElementById(id);
const DASHES = ["solid", "dash", "dashdot", "longdash", "dot"];
const LEGEND = { showlegend: true, legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" } };

function lineOf(name) {
  const index = STUDY.algorithms.indexOf(name);
  return { color: PALETTE[index % PALETTE.length], dash: DASHES[index % DASHES.length], width: 2 };
}

/** Sets a menu's options, and chooses as the address has it. */
function offer(menu, names, usual) {
  if (menu.dataset.names !== JSON.stringify(names))
    menu.replaceChildren(...names.map((name) => new Option(name)));
  menu.dataset.names = JSON.stringify(names);
  address.follow(menu, usual);
}

/** Draws into the element of this id. `label` says what the figure shows, in its file's name. */
function drawFigure(id, label, traces, layout) {
  const instance = STUDY.instances.length > 1 ? byId("instance").value : "";
  drawPlot(byId(id), fileName(STUDY.title, `${instance} ${label}`), traces, layout);
}

function drawSpread(scores) {
  offer(
    byId("indicator"),
    scores.map((indicator) => indicator.title),
    0,
  );
  const { title, values } = scores[byId("indicator").selectedIndex];
  const boxes = values.map(([name, y]) => ({
    type: "box",
    name: plainText(name),
    y,
    boxpoints: "all",
    pointpos: 0,
    jitter: 0.5,
    marker: { color: lineOf(name).color, size: 5 },
    line: { width: 1.5 },
  }));
  drawFigure("spread", title, boxes, {
    showlegend: false,
    xaxis: { type: "category" },
    yaxis: { title: { text: title }, rangemode: "tozero" },
  });
}

function drawProgress({ seconds, means, best, thinned }) {
  byId("thinned").hidden = !thinned;
  const curves = means.map(([name, y]) => ({
    name: plainText(name),
    x: seconds,
    y,
    mode: "lines+markers",
    line: lineOf(name),
    marker: { size: 5 },
  }));
  curves.push({
    name: "PO*",
    x: seconds,
    y: seconds.map(() => best),
    mode: "lines",
    line: { color: COLOURS.muted, dash: "dot", width: 1 },
  });
  drawFigure("progress", "hypervolume over time", curves, {
    ...LEGEND,
    xaxis: { title: { text: "Seconds" }, type: "log", dtick: "D2", tickformat: "~g" },
    yaxis: { title: { text: "Hypervolume, scaled" } },
  });
}

function surfaceTrace(algorithm, level, line) {
  const [x, y] = algorithm.surfaces[level];
  return { name: plainText(algorithm.name), x, y, mode: "lines", line: { ...line, shape: "hv" } };
}

function objectiveAxes({ objectives, attainment }) {
  const [xaxis, yaxis] = attainment.centres.map((centres, index) => ({
    title: { text: plainText(objectives[index]) },
    range: [Math.min(...centres), Math.max(...centres)],
  }));
  return { xaxis, yaxis };
}

function drawSurfaces(instance) {
  address.follow(byId("level"), 1);
  const level = byId("level").selectedIndex;
  const traces = instance.attainment.algorithms.map((one) =>
    surfaceTrace(one, level, lineOf(one.name)),
  );
  drawFigure("surfaces", `attainment ${["best", "median", "worst"][level]}`, traces, {
    ...LEGEND,
    ...objectiveAxes(instance),
  });
}

function drawDifference(instance) {
  const {
    algorithms,
    centres: [x, y],
  } = instance.attainment;
  const names = algorithms.map((one) => one.name);
  offer(byId("left"), names, names.length - 1);
  offer(byId("right"), names, 0);
  const [left, right] = ["left", "right"].map((id) => algorithms[byId(id).selectedIndex]);
  const [ours, theirs] = [atob(left.grid), atob(right.grid)];
  const z = y.map((_, row) =>
    x.map((_, column) => {
      const cell = row * x.length + column;
      return ours.charCodeAt(cell) - theirs.charCodeAt(cell);
    }),
  );
  const heatmap = {
    type: "heatmap",
    x,
    y,
    z,
    zmin: -100,
    zmax: 100,
    hovertemplate: "%{z:+d} points<extra></extra>",
    colorscale: [
      [0, "#d55e00"],
      [0.5, "#ffffff"],
      [1, "#0072b2"],
    ],
    colorbar: { thickness: 12, outlinewidth: 0 },
  };
  const medians = [
    surfaceTrace(left, 1, { color: "#00426a", width: 1.5 }),
    surfaceTrace(right, 1, { color: "#8a3d00", width: 1.5, dash: "dash" }),
  ];
  drawFigure("difference", `attainment ${left.name} against ${right.name}`, [heatmap, ...medians], {
    ...LEGEND,
    ...objectiveAxes(instance),
  });
}

function draw() {
  address.follow(byId("instance"), 0, true);
  const instance = STUDY.instances[byId("instance").selectedIndex];
  const pairs = instance.attainment?.algorithms.length > 1;
  byId("detail").textContent = instance.detail;
  // Before any drawing, since a chart takes the width that it finds.
  byId("progress-part").hidden = !instance.progress;
  byId("attainment-part").hidden = !instance.attainment;
  byId("difference-part").hidden = !pairs;
  drawSpread(instance.scores);
  if (instance.progress) drawProgress(instance.progress);
  if (instance.attainment) drawSurfaces(instance);
  if (pairs) drawDifference(instance);
}

byId("charts").addEventListener("change", draw);
addEventListener("popstate", draw);
draw();

// The progress of the search: a small chart a curve.

function drawProgress(target, front, curves) {
  const charts = curves.map(() => element("div", {}));
  // All cells of the grid must be there before a chart takes its width.
  target.append(
    ...curves.map(({ title }, at) =>
      element("figure", {}, element("figcaption", { title }, title), charts[at]),
    ),
  );
  curves.forEach(({ title, seconds, values, objective }, at) => {
    const isObjective = objective !== null;
    const format = (one) => (isObjective ? front.formatBare(one, objective) : formatNumber(one));
    const ticks = isObjective ? objectiveTicks(front, objective, values, 5) : wholeTicks(values);
    const hovertext = values.map(
      (value, moment) => `${format(value)} after ${seconds[moment].toPrecision(3)} s`,
    );
    const curve = {
      x: seconds,
      y: values,
      mode: "lines+markers",
      line: { shape: "hv" },
      marker: { size: 4 },
      hovertext,
      hoverinfo: "text",
    };
    const decades = Math.log10(seconds.at(-1) / seconds[0]);
    const scale =
      decades > 1.5 ? { type: "log", dtick: 1, exponentformat: "none" } : { rangemode: "tozero" };
    const layout = {
      font: { size: 11 },
      xaxis: { ...scale, ticksuffix: " s", tickangle: 0, fixedrange: true },
      yaxis: { nticks: 5, ...ticks, fixedrange: true },
    };
    drawPlot(charts[at], fileName(front.name, title), [curve], layout, { displayModeBar: false });
  });
}

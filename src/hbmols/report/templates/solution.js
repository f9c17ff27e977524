// The chosen solution of a QAP or of a user's problem: a cell a variable, and its CSV.

const FIRST_CELLS = 1000;

/** The counterpart of `scheduleView`. */
function solutionView() {
  // An assignment counts from 1, as its files do. A programmer sees the array itself.
  const assignment = RUN.noun === "assignment";
  const first = Number(assignment);
  let rows;

  function show(point) {
    rows = Array.from(solutionOf(point), (value, index) => [index + first, value + first]);
    const ones = RUN.bits
      ? ` Ones: ${formatNumber(rows.filter(([, bit]) => bit).length)} of ${formatNumber(rows.length)}.`
      : "";
    byId("solution-hint").textContent = assignment
      ? "Each facility, and below it its location."
      : `The array x, as the objective function gets it.${ones}`;
    showInPart(byId("solution"), rows.length, FIRST_CELLS, cells);
  }

  function cells(count) {
    const list = element("dl", { className: "cells", tabIndex: -1 });
    let longest = 0;
    for (const [index, value] of rows.slice(0, count)) {
      const label = assignment ? `Facility ${index}` : `x[${index}]`;
      const parts = [element("dt", {}, label), element("dd", {}, String(value))];
      list.append(element("div", { className: RUN.bits && value ? "set" : "" }, ...parts));
      longest = Math.max(longest, 0.7 * label.length, 1.15 * String(value).length);
    }
    list.style.setProperty("--cell", `${longest + 1.5}ch`);
    return list;
  }

  const download = (label) =>
    downloadCsv([assignment ? ["facility", "location"] : ["index", "value"], ...rows], label);
  return { show, download, listen() {} };
}

// The chosen solution of a problem that is no shop: its table as Python spelled it, and its CSV.

const FIRST_CELLS = 1000;

/** The counterpart of `scheduleView`. */
function solutionView() {
  const { headings, first, tables } = RUN.solutions;
  let rows;

  async function load(point) {
    const [shared, own] = await Promise.all([first, tables[point]].map(unpackJson));
    const columns = own.map((column, at) => column ?? shared[at]);
    return (columns[0] ?? []).map((_, row) => columns.map((column) => column[row]));
  }

  function show(point, loaded) {
    rows = loaded;
    const bits = headings.at(-1) === "Value" && rows.every((row) => [0, 1].includes(row.at(-1)));
    const ones = rows.filter((row) => row.at(-1)).length;
    byId("solution-hint").textContent =
      headings[0] === "Index"
        ? "The array x, as the objective function gets it." +
          (bits ? ` Ones: ${formatNumber(ones)} of ${formatNumber(rows.length)}.` : "")
        : `Each ${headings[0].toLowerCase()}, and below it its ${headings.at(-1).toLowerCase()}.`;
    showInPart(byId("solution"), rows.length, FIRST_CELLS, (count) => cells(count, bits));
  }

  function labelOf(row) {
    if (headings[0] === "Index") return `x[${row[0]}]`;
    return typeof row[0] === "string" ? row.slice(0, -1).join(" ") : `${headings[0]} ${row[0]}`;
  }

  function cells(count, bits) {
    const list = element("dl", { className: "cells", tabIndex: -1 });
    let longest = 0;
    for (const row of rows.slice(0, count)) {
      const [label, value] = [labelOf(row), String(row.at(-1))];
      const parts = [element("dt", {}, label), element("dd", {}, value)];
      list.append(element("div", { className: bits && row.at(-1) ? "set" : "" }, ...parts));
      longest = Math.max(longest, 0.7 * label.length, 1.15 * value.length);
    }
    list.style.setProperty("--cell", `${Math.min(longest, 40) + 1.5}ch`);
    return list;
  }

  const download = (label) =>
    downloadCsv([headings.map((heading) => heading.toLowerCase()), ...rows], label);
  return { load, show, download, listen() {} };
}

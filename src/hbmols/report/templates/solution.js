// The chosen solution of a problem that is no shop: its table as Python spelled it, and its CSV.

const FIRST_CELLS = 1000;

/** The counterpart of `scheduleView`. A row is a variable and its value, after its part if any. */
function solutionView(front, { headings, first, tables, sets }, name) {
  const [variable, value] = headings.slice(-2);
  const isArray = variable === "Index";
  let rows;

  async function load(point) {
    const [shared, own] = await Promise.all([first, tables[point]].map(unpackJson));
    const columns = own.map((column, at) => column ?? shared[at]);
    return (columns[0] ?? []).map((_, row) => columns.map((column) => column[row]));
  }

  function show(point, loaded) {
    rows = loaded;
    const parts = new Map();
    for (const row of rows) {
      const name = row.slice(0, -2).join(" ");
      if (!parts.has(name)) parts.set(name, []);
      parts.get(name).push(row.slice(-2));
    }
    byId("solution-hint").textContent = sets.includes("")
      ? "The chosen items, counted from 0, as the objective function gets them."
      : isArray
        ? `${headings.length > 2 ? "Each part" : "The array x"}, as the objective function gets it.`
        : `Each ${variable?.toLowerCase()}, and below it its ${value?.toLowerCase()}.`;
    byId("solution").replaceChildren(
      ...Array.from(parts, ([name, pairs]) => part(name, pairs)).flat(),
    );
  }

  function part(name, pairs) {
    const isSet = sets.includes(name);
    const isBits =
      isArray && !isSet && pairs.length > 2 && pairs.every(([, one]) => one === 0 || one === 1);
    const ones = pairs.filter(([, one]) => one).length;
    const count = isBits
      ? `Ones: ${formatNumber(ones)} of ${formatNumber(pairs.length)}.`
      : isSet
        ? `Chosen: ${formatNumber(pairs.length)}.`
        : "";
    const target = element("div", {});
    showInPart(target, pairs.length, FIRST_CELLS, (most) =>
      cells(name, pairs.slice(0, most), isBits),
    );
    return [
      name && element("h3", {}, name),
      count && element("p", { className: "hint" }, count),
      target,
    ];
  }

  function cells(name, pairs, isBits) {
    const list = element("dl", { className: "cells", tabIndex: -1 });
    let longest = 0;
    for (const [index, one = ""] of pairs) {
      const place = isArray ? `${name ? "" : "x"}[${index}]` : `${variable} ${index}`;
      const label = sets.includes(name) ? "Item" : place;
      const parts = [element("dt", {}, label), element("dd", {}, String(one))];
      list.append(element("div", { className: isBits && one ? "set" : "" }, ...parts));
      longest = Math.max(longest, 0.7 * label.length, 1.15 * String(one).length);
    }
    list.style.setProperty("--cell", `${Math.min(longest, 40) + 1.5}ch`);
    return list;
  }

  const header = headings.map((heading) => heading.toLowerCase());
  byId("download").onclick = () => downloadCsv([header, ...rows], front.name, name());
  return { load, show };
}

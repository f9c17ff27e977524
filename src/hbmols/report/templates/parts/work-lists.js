// The list of each machine's steps: one at a time on screen, and a page each on paper.

const FIRST_STEPS = 25;
// A browser would lay out more rows for many minutes.
const MOST_PRINTED_STEPS = 40_000;
// On paper, the carried columns past this many go on a line of their own below their step.
const MOST_PRINTED_CARRIED = 4;

function stepsOn(schedule, machine) {
  const rows = [];
  for (let row = schedule.firstRow[machine]; row < schedule.firstRow[machine + 1]; row++)
    if (!onlyPasses(schedule, row) || schedule.changeover[row]) rows.push(row);
  return rows;
}

/** `plan` names the schedule, on every printed page. */
function showWorkLists(lists, schedule, machines, plan) {
  const { shop } = schedule;
  lists.replaceChildren();
  for (const machine of machines) {
    const rows = stepsOn(schedule, machine);
    const read = ([place, row], key) =>
      key === "position" ? place + 1 : operationValue(schedule, row, key);
    const steps = `${formatNumber(rows.length)} step${rows.length === 1 ? "" : "s"}`;
    const load = `load ${formatPercent(schedule.loads[machine])}`;
    const title = [
      element("strong", {}, shop.machines[machine]),
      element("span", { className: "muted" }, ` ${steps}, ${load}`),
      element("span", { className: "muted print-only" }, ` · ${plan}`),
    ];
    const list = lists.appendChild(element("div", { className: "work-list" }));
    const changes = rows.some((row) => schedule.changeover[row]);
    const wanted = shop.columns.workList.filter(({ key }) => changes || key !== "changeover");
    const carried = wanted.filter(({ key }) => key.startsWith("carried"));
    const rest = medium.printing ? carried.slice(MOST_PRINTED_CARRIED) : [];
    const columns = shownColumns(shop.times, wanted.slice(0, wanted.length - rest.length), read);
    const decorate = (tr, item) => {
      tr.classList.toggle("late", read(item, "late") > 0);
      const filled = rest.filter(({ key }) => read(item, key));
      if (!filled.length) return;
      const text = filled.map(({ key, label }) => `${label}: ${read(item, key)}`).join(" · ");
      const cell = element("td", { className: "muted", colSpan: columns.length - 1 }, text);
      tr.after(element("tr", { className: "rest" }, element("td", {}), cell));
    };
    showTable(list, columns, [...rows.entries()], FIRST_STEPS, decorate, title);
  }
}

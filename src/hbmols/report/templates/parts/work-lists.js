// The list of each machine's steps: one at a time on screen, and a page each on paper.

const FIRST_STEPS = 25;
const MOST_DAYS = 1000;
// A browser would lay out more rows for many minutes.
const MOST_PRINTED_STEPS = 40_000;
// On paper, the carried columns past this many go on a line of their own below their step.
const MOST_PRINTED_CARRIED = 4;

/** The rows of a machine's list. With a `day`, those that it works on or changes over for then. */
function stepsOn(schedule, machine, day = null) {
  const { shop, firstRow, start, end, changeover, changeoverStart, changeoverEnd } = schedule;
  const touches = (from, to) =>
    (day.from <= from && from < day.to) ||
    workingTime(shop, machine, Math.max(from, day.from), Math.min(to, day.to)) * shop.scale > 0.5;
  const rows = [];
  for (let row = firstRow[machine]; row < firstRow[machine + 1]; row++)
    if (!onlyPasses(schedule, row) || changeover[row]) rows.push(row);
  return [...rows.entries()].filter(
    ([, row]) =>
      !day ||
      touches(start[row], end[row]) ||
      (changeover[row] && touches(changeoverStart[row], changeoverEnd[row])),
  );
}

/** The days from a plan's start to its finish, each { name, from, to }. None without a clock. */
function daysOf({ shop: { times }, finish }) {
  if (!times.clock) return [];
  const days = [];
  const date = times.dateAt(0);
  date.setUTCHours(0, 0, 0);
  while (times.timeAt(date) < finish && days.length < MOST_DAYS) {
    const from = times.timeAt(date);
    date.setUTCDate(date.getUTCDate() + 1);
    days.push({
      name: times.spell(from, "start").replace(" 00:00", ""),
      from,
      to: times.timeAt(date),
    });
  }
  return days;
}

/** `plan` names the schedule, on every printed page. Of several machines, idle ones are left out. */
function showWorkLists(lists, schedule, machines, plan, day = null) {
  const { shop } = schedule;
  lists.replaceChildren();
  for (const machine of machines) {
    const rows = stepsOn(schedule, machine, day);
    if (machines.length > 1 && !rows.length) continue;
    const read = ([place, row], key) =>
      key === "position" ? place + 1 : operationValue(schedule, row, key);
    const steps = `${formatNumber(rows.length)} step${rows.length === 1 ? "" : "s"}`;
    const load = day ? ` on ${day.name}` : `, load ${formatPercent(schedule.loads[machine])}`;
    const title = [
      element("strong", {}, shop.machines[machine]),
      element("span", { className: "muted" }, ` ${steps}${load}`),
      element("span", { className: "muted print-only" }, ` · ${plan}`),
    ];
    const list = lists.appendChild(element("div", { className: "work-list" }));
    const changes = rows.some(([, row]) => schedule.changeover[row]);
    const wanted = shop.columns.workList.filter(
      ({ key }) => changes || !key.startsWith("changeover"),
    );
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
    showTable(list, columns, rows, FIRST_STEPS, decorate, title);
  }
  if (!lists.firstChild)
    lists.append(element("p", { className: "muted" }, "No machine has work then."));
}

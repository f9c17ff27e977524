// The list of each machine's, worker's or tool's steps: one at a time on screen, and a page each on paper.

const FIRST_STEPS = 25;
const MOST_DAYS = 1000;
// A browser would lay out more rows for many minutes.
const MOST_PRINTED_STEPS = 40_000;
// On paper, the carried columns past this many go on a line of their own below their step.
const MOST_PRINTED_CARRIED = 4;

/** Those who have a work list: the machines, and then the workers and the tools. */
const listOwners = ({ machines, resources }) => [...machines, ...resources];

/** A machine's steps as { row, position }. With a `day`, those worked on or changed over for then. */
function stepsOn(schedule, machine, day) {
  const { shop, firstRow, start, end, changeover, changeoverStart, changeoverEnd } = schedule;
  const within = (from, to) =>
    workingTime(shop, machine, Math.max(from, day.from), Math.min(to, day.to)) * shop.scale;
  const touches = (from, to, pauses = []) =>
    (day.from <= from && from < day.to) ||
    pauses.reduce((rest, pause) => rest - within(pause.start, pause.end), within(from, to)) > 0.5;
  return between(firstRow[machine], firstRow[machine + 1])
    .filter((row) => !onlyPasses(schedule, row) || changeover[row])
    .map((row, place) => ({ row, position: place + 1 }))
    .filter(
      ({ row }) =>
        !day ||
        touches(start[row], end[row], schedule.pauses.get(row)) ||
        (changeover[row] && touches(changeoverStart[row], changeoverEnd[row])),
    );
}

/** The same for a worker or a tool, with the `start`, `end` and `work` of its own part. */
function stepsOf({ holds, shop, work }, resource, day) {
  const steps = new Map();
  for (const { row, start, end } of holds[resource]) {
    const step = steps.get(row) ?? { row, start, work: 0, isShown: !day };
    step.isShown ||= start < day.to && end > day.from;
    const time = step.work + end - start;
    // A tool is held through pauses, which are no work.
    steps.set(row, {
      ...step,
      end,
      work: resource < shop.workers ? time : Math.min(time, work[row]),
    });
  }
  return [...steps.values()]
    .sort((a, b) => a.start - b.start)
    .map((step, place) => ({ ...step, position: place + 1 }))
    .filter(({ isShown }) => isShown);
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

/**
 * `owners` are places in `listOwners`; of several, idle ones are left out. `plan` names the
 * schedule, on every printed page. `more` are further columns, whose cells get a { row }.
 */
function showWorkLists(lists, schedule, owners, plan, day = null, more = []) {
  const { shop } = schedule;
  lists.replaceChildren();
  for (const owner of owners) {
    const resource = owner - shop.machines.length;
    const rows = resource < 0 ? stepsOn(schedule, owner, day) : stepsOf(schedule, resource, day);
    if (owners.length > 1 && !rows.length) continue;
    const read = (item, key) => item[key] ?? operationValue(schedule, item.row, key);
    const steps = formatCount(rows.length, "step");
    const share = resource < 0 ? schedule.loads[owner] : resourceLoad(schedule, resource);
    const whole = owner === shop.noMachine ? "" : `, load ${formatPercent(share)}`;
    const load = day ? ` on ${day.name}` : whole;
    const title = [
      element("strong", {}, listOwners(shop)[owner]),
      element("span", { className: "muted" }, ` ${steps}${load}`),
      element("span", { className: "muted print-only" }, ` · ${plan}`),
    ];
    const list = lists.appendChild(element("div", { className: "work-list" }));
    const wanted = shop.columns[resource < 0 ? "workList" : "resourceList"].filter(
      ({ key }) =>
        !/^(changeover|people|tools|load)/.test(key) ||
        rows.some((item) => read(item, key.replace("_start", ""))),
    );
    const carried = wanted.filter(({ key }) => key.startsWith("carried"));
    const rest = medium.printing ? carried.slice(MOST_PRINTED_CARRIED) : [];
    const columns = shownColumns(shop.times, wanted.slice(0, wanted.length - rest.length), read);
    const decorate = (tr, item) => {
      tr.classList.toggle("late", read(item, "late") > 0);
      tr.classList.toggle("same-load", sharesLoad(schedule, item.row));
      const filled = rest.filter(({ key }) => read(item, key));
      if (!filled.length) return;
      const text = filled.map(({ key, label }) => `${label}: ${read(item, key)}`).join(" · ");
      const cell = element("td", { className: "muted", colSpan: columns.length - 1 }, text);
      tr.after(element("tr", { className: "rest" }, element("td", {}), cell));
    };
    showTable(list, [...columns, ...more], rows, FIRST_STEPS, decorate, title);
  }
  if (!lists.firstChild)
    lists.append(element("p", { className: "muted" }, "Nobody has work then."));
}

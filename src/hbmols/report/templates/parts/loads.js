// Load against capacity, of machines, people and tools. report/loads.py has the same sums.

const SHOWN_PERIODS = 21;
const FIRST_LOADS = 40;
const PERIODS_WITHOUT_DATES = 20;

/** For a curve that is `values[k]` from `edges[k]` on: the function that gives its area so far. */
function areaUnder(edges, values) {
  const before = [0];
  edges.forEach((at, k) => k && before.push(before[k - 1] + values[k - 1] * (at - edges[k - 1])));
  return (time) => {
    const k = firstAfter(edges, time) - 1;
    return k < 0 ? 0 : before[k] + values[k] * (time - edges[k]);
  };
}

/** What a machine has and does: { edges, counts }, and stretches { start, end, amount }. */
function machineUsage(schedule, machine) {
  const { shop, firstRow, start, end, changeover, changeoverStart, changeoverEnd } = schedule;
  const edges = [0, ...shop.timeOff[machine].flat()];
  const stretches = [];
  for (const row of between(firstRow[machine], firstRow[machine + 1])) {
    if (changeover[row])
      stretches.push({ start: changeoverStart[row], end: changeoverEnd[row], amount: 1 });
    if (!sharesLoad(schedule, row)) stretches.push({ start: start[row], end: end[row], amount: 1 });
    for (const pause of schedule.pauses.get(row) ?? []) stretches.push({ ...pause, amount: -1 });
  }
  return { edges, counts: edges.map((_, k) => 1 - (k % 2)), stretches };
}

/** The same for a worker or a tool. A tool counts while one of the machines that use it works. */
function resourceUsage({ shop, holds, machine }, resource) {
  const [there, stretches] = [shop.there[resource], holds[resource]];
  if (resource < shop.workers || !stretches.length) return { ...there, stretches };
  const calendars = new Set(stretches.map(({ row }) => shop.timeOff[machine[row]]));
  const timeOff = Array.from(calendars, (periods) => periods.flat());
  const edges = [...new Set([there.edges, ...timeOff].flat())].sort((a, b) => a - b);
  const works = (at) => timeOff.some((off) => firstAfter(off, at) % 2 === 0);
  const counts = edges.map((at) => works(at) * there.counts[firstAfter(there.edges, at) - 1]);
  return { edges, counts, stretches };
}

/** For periods { from, to } in turn: a { busy, capacity } each, in the shop's unit. */
function loadsIn({ edges, counts, stretches }, periods) {
  const [capacity, open] = [counts, counts.map(Math.sign)].map((one) => areaUnder(edges, one));
  const loads = periods.map(({ from, to }) => ({
    busy: 0,
    capacity: capacity(to) - capacity(from),
  }));
  const ends = periods.map(({ to }) => to);
  for (const { start, end, amount } of stretches) {
    for (let k = firstAfter(ends, start); periods[k]?.from < end; k++) {
      const { from, to } = periods[k];
      loads[k].busy += amount * (open(Math.min(end, to)) - open(Math.max(start, from)));
    }
  }
  return loads;
}

const shareOf = ({ busy, capacity }) => (capacity ? Math.max(0, busy) / capacity : 0);

/** The busy share of a worker or a tool, up to the finish. */
const resourceLoad = (schedule, resource) =>
  shareOf(loadsIn(resourceUsage(schedule, resource), [{ from: 0, to: schedule.finish }])[0]);

/** The days of a plan, each { name, from, to }; or without dates, even parts of it. */
function periodsOf(schedule) {
  if (schedule.shop.times.clock) return daysOf(schedule);
  const step = roundStep(schedule.finish / PERIODS_WITHOUT_DATES || 1);
  return between(0, Math.ceil(schedule.finish / step)).map((k) => ({
    name: `From ${formatNumber(k * step)}`,
    from: k * step,
    to: Math.min((k + 1) * step, schedule.finish),
  }));
}

/** Each machine, worker and tool as { name, loads, machine or resource }, by `loadsIn`. */
function loadsByPeriod(schedule, periods) {
  const { machines, resources, noMachine } = schedule.shop;
  const loads = (usage, index) => loadsIn(usage(schedule, index), periods);
  return [
    ...machines.map((name, machine) => ({ name, machine, loads: loads(machineUsage, machine) })),
    ...resources.map((name, resource) => ({
      name,
      resource,
      loads: loads(resourceUsage, resource),
    })),
  ].filter(({ machine }) => machine !== noMachine);
}

/**
 * Fills `target` with a table of load against capacity, without the days on which nobody works.
 * With `onChoose(owner, period)`, the cells are buttons.
 */
function showLoads(target, schedule, onChoose = null) {
  const [periods, { spell }] = [periodsOf(schedule), schedule.shop.times];
  const owners = loadsByPeriod(schedule, periods);
  const open = [...periods.keys()].filter((k) => owners.some(({ loads }) => loads[k].capacity));
  const pages = Math.ceil(open.length / SHOWN_PERIODS);
  const page = Math.min(Number(target.dataset.page ?? 0), pages - 1);
  const shown = open.slice(page * SHOWN_PERIODS, (page + 1) * SHOWN_PERIODS);

  function cell(owner, k) {
    const [load, share] = [owner.loads[k], shareOf(owner.loads[k])];
    if (!load.capacity) return element("td", { className: "closed", title: "Time off" }, "–");
    const amounts = `${spell(share * load.capacity, "work")} of ${spell(load.capacity, "work")}`;
    const onclick = () => onChoose(owner, periods[k]);
    const text = formatPercent(share);
    const td = element(
      "td",
      {
        className: share >= 0.9 ? "full" : "",
        title: `${owner.name}, ${periods[k].name}: ${amounts}`,
      },
      onChoose ? element("button", { type: "button", tabIndex: -1, onclick }, text) : text,
    );
    td.style.setProperty("--share", text);
    return td;
  }

  showInPart(target, owners.length, FIRST_LOADS, (count) => {
    const names = ["", ...shown.map((k) => periods[k].name)];
    const head = element("tr", {}, ...names.map((name) => element("th", { scope: "col" }, name)));
    const rows = owners.slice(0, count).map((owner) => {
      const name = element("th", { scope: "row" }, shortened(owner.name, 26));
      const className = [0, schedule.shop.workers].includes(owner.resource) ? "first-of-kind" : "";
      return element("tr", { className }, name, ...shown.map((k) => cell(owner, k)));
    });
    const parts = [element("thead", {}, head), element("tbody", {}, ...rows)];
    const table = element("table", { className: "loads" }, ...parts);
    return element("div", { className: "scroll", tabIndex: 0 }, table);
  });
  if (pages < 2) return;
  const menu = element("select", { ariaLabel: "The days shown", className: "screen-only" });
  for (let first = 0; first < open.length; first += SHOWN_PERIODS) {
    const last = open[Math.min(first + SHOWN_PERIODS, open.length) - 1];
    menu.add(new Option(`${periods[open[first]].name} to ${periods[last].name}`));
  }
  menu.selectedIndex = page;
  menu.onchange = () => {
    target.dataset.page = menu.selectedIndex;
    showLoads(target, schedule, onChoose);
    target.querySelector("select").focus();
  };
  target.prepend(menu);
}

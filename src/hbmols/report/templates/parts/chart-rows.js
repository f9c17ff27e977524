// What the rows of a Gantt chart hold. Bars that would hide each other lie in lanes.
//
// A row is { name, load, timeOff, lanes } and one of { machine }, { resource } and { job }. A lane
// is { start, end, operation(bar) }: its bars in turn, and the schedule's row of each.

/** The ways to lay out a shop's chart, which are keys of CHART_ROWS. */
const rowChoices = ({ resources, workers }) =>
  ["machine", workers && "person", resources.length > workers && "tool", "job"].filter(Boolean);

const CHART_ROWS = {
  machine: (schedule) => schedule.shop.machines.map((_, machine) => machineRow(schedule, machine)),
  person: (schedule) => resourceRows(schedule).slice(0, schedule.shop.workers),
  tool: (schedule) => resourceRows(schedule).slice(schedule.shop.workers),
  job: (schedule) =>
    schedule.jobsInOrder.map((job) => ({
      ...{ name: jobTitle(schedule.shop, job), job: job.job, load: null, timeOff: [] },
      lanes: inLanes(wholeBars(schedule, job.rows)),
    })),
};

/** They are worked out once for a schedule. */
const chartRows = (schedule, by) => ((schedule.rowsBy ??= {})[by] ??= CHART_ROWS[by](schedule));

const wholeBars = ({ start, end }, rows) =>
  Array.from(rows, (row) => ({ row, start: start[row], end: end[row] }));

function machineRow(schedule, machine) {
  const { shop, firstRow, start, end } = schedule;
  const [first, stop] = firstRow.slice(machine, machine + 2);
  const isNone = machine === shop.noMachine;
  const whole = { start: start.subarray(first, stop), end: end.subarray(first, stop) };
  return {
    ...{ name: shop.machines[machine], machine, timeOff: shop.timeOff[machine] },
    load: isNone ? null : schedule.loads[machine],
    lanes:
      isNone || machine in shop.ovens
        ? inLanes(wholeBars(schedule, between(first, stop)))
        : [{ ...whole, operation: (bar) => first + bar }],
  };
}

const resourceRows = (schedule) =>
  schedule.shop.resources.map((name, resource) => {
    const { edges, counts } = schedule.shop.there[resource];
    const timeOff = edges.flatMap((at, k) => (counts[k] ? [] : [[at, edges[k + 1] ?? Infinity]]));
    const lanes = inLanes(schedule.holds[resource]);
    return { name, resource, timeOff, lanes, load: resourceLoad(schedule, resource) };
  });

/** Each bar, a { row, start, end }, goes into the first lane that is free. */
function inLanes(bars) {
  const lanes = [[]];
  for (const bar of bars.toSorted((a, b) => a.start - b.start)) {
    const free = lanes.find((lane) => !(lane.at(-1)?.end > bar.start));
    if (free) free.push(bar);
    else lanes.push([bar]);
  }
  return lanes.map((lane) => ({
    start: lane.map((bar) => bar.start),
    end: lane.map((bar) => bar.end),
    operation: (bar) => lane[bar].row,
  }));
}

/** The loads of an oven, each as the rows of its operations. */
function loadsOf({ firstRow, loadNumber }, oven) {
  const loads = [];
  for (const row of between(firstRow[oven], firstRow[oven + 1]))
    (loads[loadNumber[row] - 1] ??= []).push(row);
  return loads;
}

/** Such as "Load 3: 2 jobs, 3 of 4 filled". */
function loadInWords(schedule, row) {
  const { shop, machine, job, loadNumber } = schedule;
  const rows = loadsOf(schedule, machine[row])[loadNumber[row] - 1];
  const size = rows.reduce((sum, one) => sum + shop.sizes[job[one]], 0);
  const [filled, holds] = [size, shop.ovens[machine[row]]].map(formatNumber);
  return `Load ${loadNumber[row]}: ${formatCount(rows.length, "job")}, ${filled} of ${holds} filled`;
}

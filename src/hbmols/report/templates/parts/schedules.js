// The inverse of packed_schedules.py. Python has timed every schedule: here are only its sums.

async function unpackShop({ facts, work }, times) {
  const shop = { ...(await unpackJson(facts)), times };
  [shop.usualWork] = await unpackColumns(work);
  const calendars = shop.calendars.map((edges) =>
    edges.flatMap((edge, at) => (at % 2 ? [[edges[at - 1] / shop.scale, edge / shop.scale]] : [])),
  );
  shop.timeOff = shop.calendarOf.map((index) => calendars[index]);
  shop.there = shop.there.map(([ticks, counts]) => ({
    edges: ticks.map((edge) => edge / shop.scale),
    counts,
  }));
  [shop.pinned, shop.frozen] = [new Set(shop.pinned), new Set(shop.frozen)];
  shop.hasDueDates = shop.due.some((due) => due !== null);
  // Such as the "WO-" of "WO-1001".
  const prefix = /^\D+(?=\d)/.exec(shop.jobs[0])?.[0] ?? "";
  const isShared = shop.jobs.every((name) => name.startsWith(prefix) && name !== prefix);
  shop.prefix = isShared ? prefix.length : 0;
  return shop;
}

/**
 * A schedule of a shop, in the user's units. Operations are rows of the columns, and a
 * machine has those from `firstRow[machine]` up to the next machine's, in its sequence.
 */
async function unpackSchedule(shop, packed) {
  // The columns of times arrive as distances, and are summed in place, in whole ticks.
  const [counts, job, step, changeover, work, ...rest] = await unpackColumns(packed);
  const [changeoverStart, changeoverEnd, start, end, order, waits, ready, ...details] = rest;
  const firstRow = [0];
  const machine = new Uint16Array(job.length);
  const rowOfStep = new Int32Array(shop.firstStep.at(-1));
  const lastEnd = new Float64Array(waits.length);
  counts.forEach((count, index) => {
    firstRow.push(firstRow[index] + count);
    for (let row = firstRow[index], time = 0; row < firstRow[index + 1]; row++) {
      const numbered = shop.firstStep[job[row]] + step[row];
      machine[row] = index;
      rowOfStep[numbered] = row;
      work[row] += shop.usualWork[numbered];
      time = changeoverStart[row] += time;
      time = changeoverEnd[row] += time + changeover[row];
      time = start[row] += time;
      time = end[row] += time + work[row];
      lastEnd[job[row]] = Math.max(lastEnd[job[row]], time);
    }
  });
  // When the job comes from its previous step, or is released.
  const arrival = ready.map((_, row) =>
    step[row]
      ? end[rowOfStep[shop.firstStep[job[row]] + step[row] - 1]]
      : Math.max(0, shop.release[job[row]]),
  );
  ready.forEach((_, row) => (ready[row] += arrival[row]));
  const moments = [arrival, ready, changeoverStart, changeoverEnd, start, end];
  for (const column of [changeover, work, ...moments]) {
    for (let row = 0; row < column.length; row++) column[row] /= shop.scale;
  }

  const jobs = [];
  order.forEach((index, place) => {
    const rows = rowOfStep.subarray(shop.firstStep[index], shop.firstStep[index + 1]);
    const [completion, due] = [lastEnd[index] + waits[index], shop.due[index]];
    jobs[index] = {
      position: place + 1,
      job: index,
      rows,
      weight: shop.weight[index],
      release: shop.release[index] / shop.scale,
      changeover: rows.reduce((most, row) => Math.max(most, changeover[row]), 0),
      start: start[rows[0]],
      finish: completion / shop.scale,
      due: due === null ? null : due / shop.scale,
      late: due === null ? 0 : Math.max(0, completion - due) / shop.scale,
    };
  });
  const finish = jobs.reduce((latest, one) => Math.max(latest, one.finish), 0);
  // Due dates far past the finish would squeeze the chart, and are left to the table.
  const reach = shop.reach * finish;
  const last = jobs.reduce((most, { due }) => (due <= reach ? Math.max(most, due) : most), finish);
  const loadNumber = new Int32Array(Object.keys(shop.ovens).length && job.length);
  for (const oven of Object.keys(shop.ovens).map(Number)) {
    for (let row = firstRow[oven], number = 0; row < firstRow[oven + 1]; row++)
      loadNumber[row] = number += !number || start[row] >= end[row - 1];
  }
  const loads = shop.machines.map((_, index) => {
    let busy = 0;
    for (let row = firstRow[index]; row < firstRow[index + 1]; row++)
      busy += changeover[row] + (sharesLoad({ loadNumber, machine }, row) ? 0 : work[row]);
    return busy && busy / workingTime(shop, index, 0, finish);
  });
  return {
    ...{ shop, firstRow, machine, job, step, arrival, ready, start, end, work },
    ...{ changeover, changeoverStart, changeoverEnd, jobs, finish, loads, loadNumber },
    ...unpackDetails(shop, start, details),
    jobsInOrder: Array.from(order, (index) => jobs[index]),
    meanWork: work.reduce((sum, time) => sum + time, 0) / work.length,
    horizon: Math.min(1.01 * last, reach) || 1,
  };
}

/**
 * The tables of problems/shop/details.py, and the uses. `holds` has a list for each resource. The
 * others are Maps from an operation's row. A shop of machines alone has null for `waits`.
 */
function unpackDetails({ scale, amountScale, resources }, start, columns) {
  const table = (count, entry) => {
    const [steps = [], ...rest] = columns.splice(0, count);
    let row = 0;
    return Array.from(steps, (step, at) => {
      row += step;
      return { row, ...entry(row, ...rest.map((column) => column[at])) };
    });
  };
  const stretch = (row, offset, length) => {
    const from = Math.round(start[row] * scale) + offset;
    return { start: from / scale, end: (from + length) / scale };
  };
  const byRow = (entries) => {
    const found = new Map();
    for (const one of entries)
      (found.get(one.row) ?? found.set(one.row, []).get(one.row)).push(one);
    return found;
  };
  const [hasDetails, holds] = [columns.length > 0, resources.map(() => [])];
  const hold = (row, resource, amount, ...span) => ({
    ...{ resource, amount: amount / amountScale },
    ...stretch(row, ...span),
  });
  for (const one of table(5, hold)) holds[one.resource].push(one);
  const pauses = table(4, (row, resource, ...span) => ({ resource, ...stretch(row, ...span) }));
  const waits = table(4, (_, cause, subject, time) => ({ cause, subject, time: time / scale }));
  const uses = table(4, (_, need, resource, n) => ({ need, resource, amount: n / amountScale }));
  return {
    holds,
    pauses: byRow(pauses),
    waits: hasDetails ? byRow(waits) : null,
    uses: byRow(uses),
  };
}

/** An operation's step, numbered through the shop. */
const stepOf = ({ shop, job, step }, row) => shop.firstStep[job[row]] + step[row];

/** The part of a span in which a machine does not stand. */
function workingTime(shop, machine, from, to) {
  let time = Math.max(0, to - from);
  for (const [a, b] of shop.timeOff[machine]) {
    if (a >= to) break;
    time -= Math.max(0, Math.min(b, to) - Math.max(a, from));
  }
  return time;
}

/** Whether an operation is in one oven's load with that before it. */
const sharesLoad = ({ loadNumber, machine }, row) =>
  loadNumber[row] > 0 &&
  loadNumber[row] === loadNumber[row - 1] &&
  machine[row] === machine[row - 1];

/** The wait between the end of a job's last step and its finish. */
const lastWait = ({ end }, job) => job.finish - end[job.rows.at(-1)];

/** Whether a job has no time on a machine of a line, and so is not seen there. */
const onlyPasses = (schedule, row) => schedule.shop.oneOrder && !schedule.work[row];

/** A machine's first operation that ends after a time. If none does, the next machine's first. */
const rowEndingAfter = ({ firstRow, end }, machine, time) =>
  firstAfter(end, time, firstRow[machine], firstRow[machine + 1]);

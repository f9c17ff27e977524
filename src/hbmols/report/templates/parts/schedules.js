// The inverse of packed_schedules.py. Python has timed every schedule: here are only its sums.

async function unpackShop({ facts, work }, times) {
  const shop = { ...(await unpackJson(facts)), times };
  [shop.usualWork] = await unpackColumns(work);
  const calendars = shop.calendars.map((edges) =>
    edges.flatMap((edge, at) => (at % 2 ? [[edges[at - 1] / shop.scale, edge / shop.scale]] : [])),
  );
  shop.timeOff = shop.calendarOf.map((index) => calendars[index]);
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
  const [changeoverStart, changeoverEnd, start, end, order, waits, ready] = rest;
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
  const loads = shop.machines.map((_, index) => {
    let busy = 0;
    for (let row = firstRow[index]; row < firstRow[index + 1]; row++)
      if (!sharesLoad({ firstRow, start, end }, index, row)) busy += work[row] + changeover[row];
    return busy && busy / workingTime(shop, index, 0, finish);
  });
  return {
    ...{ shop, firstRow, machine, job, step, arrival, ready, start, end, work },
    ...{ changeover, changeoverStart, changeoverEnd, jobs, finish, loads },
    jobsInOrder: Array.from(order, (index) => jobs[index]),
    meanWork: work.reduce((sum, time) => sum + time, 0) / work.length,
    horizon: Math.min(1.01 * last, reach) || 1,
  };
}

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
const sharesLoad = ({ firstRow, start, end }, machine, row) =>
  row > firstRow[machine] && start[row] < end[row - 1];

/** The wait between the end of a job's last step and its finish. */
const lastWait = ({ end }, job) => job.finish - end[job.rows.at(-1)];

/** Whether a job has no time on a machine of a line, and so is not seen there. */
const onlyPasses = (schedule, row) => schedule.shop.oneOrder && !schedule.work[row];

/** A machine's first operation that ends after a time. If none does, the next machine's first. */
function rowEndingAfter({ firstRow, end }, machine, time) {
  let [low, high] = [firstRow[machine], firstRow[machine + 1]];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (end[middle] > time) high = middle;
    else low = middle + 1;
  }
  return low;
}

// The inverse of packed_schedules.py. Python has timed every schedule: here are only its sums.

const PLANT = RUN.plant;
const SHOPS = PLANT?.shops ?? [];

/**
 * A point's schedule in a shop, in the user's units. Operations are rows of the columns, and a
 * machine has those from `firstRow[machine]` up to the next machine's, in its sequence.
 */
async function unpackSchedule(point, shopIndex) {
  const shop = SHOPS[shopIndex];
  shop.usualWork ??= (await unpackColumns(shop.work))[0];
  // The columns of times arrive as distances, and are summed in place, in whole ticks.
  const [
    counts,
    job,
    step,
    changeover,
    work,
    changeoverStart,
    changeoverEnd,
    start,
    end,
    order,
    waits,
  ] = await unpackColumns(PLANT.schedules[point][shopIndex]);
  const firstRow = [0];
  const machine = new Uint16Array(job.length);
  const rowOfStep = new Int32Array(shop.firstStep.at(-1)).fill(-1);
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
  for (const column of [changeover, work, changeoverStart, changeoverEnd, start, end]) {
    for (let row = 0; row < column.length; row++) column[row] /= shop.scale;
  }

  const jobs = [];
  order.forEach((index, place) => {
    const rows = rowOfStep
      .subarray(shop.firstStep[index], shop.firstStep[index + 1])
      .filter((row) => row >= 0);
    const [completion, due] = [lastEnd[index] + waits[index], shop.due[index]];
    jobs[index] = {
      position: place + 1,
      job: index,
      rows,
      family: shop.family[index],
      weight: shop.weight[index],
      release: shop.release[index] / shop.scale,
      changeover: changeover[rows[0]],
      start: start[rows[0]],
      finish: completion / shop.scale,
      due: due === null ? null : due / shop.scale,
      late: due === null ? 0 : Math.max(0, completion - due) / shop.scale,
    };
  });
  return {
    ...{ shop, firstRow, machine, job, step, start, end, work },
    ...{ changeover, changeoverStart, changeoverEnd, jobs },
    jobsInOrder: Array.from(order, (index) => jobs[index]),
  };
}

const countLate = (rows) => rows.filter((row) => row.late > 0).length;

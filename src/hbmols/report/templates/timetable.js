// The timetable of an order, by the rules of problems/flowshop/shop.py.

const PLANT = RUN.plant;
const SHOPS = (PLANT?.shops ?? []).map((shop) => ({
  ...shop,
  times: unpack(shop.times),
  changeovers: unpack(shop.changeovers),
}));

/**
 * A row for each job, in order, with its times in the user's units. `starts` and `ends` go by
 * machine. The sums are made in whole ticks, which are exact.
 */
function timetable(shop, order) {
  const machines = PLANT.machines.length;
  const free = new Float64Array(machines);
  return Array.from(order, (job, place) => {
    const family = shop.family[job];
    const changeover = place
      ? shop.changeovers[shop.family[order[place - 1]] * shop.families.length + family]
      : 0;
    const [starts, ends] = [new Float64Array(machines), new Float64Array(machines)];
    let now = shop.release[job];
    for (let machine = 0; machine < machines; machine++) {
      now = Math.max(now, free[machine] + changeover);
      starts[machine] = now / shop.scale;
      now = free[machine] = now + shop.times[job * machines + machine];
      ends[machine] = now / shop.scale;
    }
    const due = shop.due[job];
    return {
      position: place + 1,
      job,
      family,
      weight: shop.weight[job],
      release: shop.release[job] / shop.scale,
      changeover: changeover / shop.scale,
      start: starts[0],
      finish: ends[machines - 1],
      due: due === null ? null : due / shop.scale,
      late: due === null ? 0 : Math.max(0, now - due) / shop.scale,
      starts,
      ends,
    };
  });
}

const countLate = (rows) => rows.filter((row) => row.late > 0).length;

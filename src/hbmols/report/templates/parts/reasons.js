// Why a job ends when it does. These read the times of a schedule, and time nothing themselves.

const NAMED_AHEAD = 3;
const RESOURCES = "people, tools, a load or a pin";

/** The first names, and a count of the others. */
function someOf(names, count = names.length) {
  const more = count - NAMED_AHEAD;
  return (
    names.slice(0, NAMED_AHEAD).join(", ") + (more > 0 ? ` and ${formatNumber(more)} more` : "")
  );
}

/**
 * What passes between a job's previous step and this one. Each wait is { time, cause }, and one
 * that another plan could shorten also names what it is `against`.
 */
function waitsBefore(schedule, row) {
  const { shop, jobs, machine, start, ready, arrival } = schedule;
  const [name, titleOf] = [shop.machines[machine[row]], (job) => jobTitle(shop, jobs[job])];
  const awaited = shop.after[shop.firstStep[schedule.job[row]] + schedule.step[row]] ?? [];
  const last = awaited.filter((job) => jobs[job].finish === ready[row]).map(titleOf);
  const working = (from, to) => workingTime(shop, machine[row], Math.max(from, ready[row]), to);
  const first = rowEndingAfter(schedule, machine[row], ready[row]);
  const ahead = Array.from(schedule.job.subarray(first, row).subarray(0, NAMED_AHEAD), titleOf);
  const changing = working(schedule.changeoverStart[row], schedule.changeoverEnd[row]);
  const open = working(ready[row], start[row]);
  let behind = open - changing;
  if (shop.hasResources) {
    behind = 0;
    for (let other = first; other < row && machine[row] !== shop.noMachine; other++) {
      if (start[other] === start[row] || sharesLoad(schedule, machine[row], other)) continue;
      behind += working(start[other], schedule.end[other]);
      behind += working(schedule.changeoverStart[other], schedule.changeoverEnd[other]);
    }
  }
  return [
    last.length
      ? {
          time: ready[row] - arrival[row],
          cause: `for ${someOf(last)} to be complete`,
          against: someOf(last),
        }
      : { time: ready[row] - arrival[row], cause: "as its route requires" },
    { time: behind, cause: `behind ${someOf(ahead, row - first)}`, against: name },
    { time: open - changing - behind, cause: `for ${RESOURCES}`, against: RESOURCES },
    { time: changing, cause: "for the changeover", against: name },
    { time: start[row] - ready[row] - open, cause: "of time off" },
  ].filter(({ time }) => time * shop.scale > 0.5);
}

/** In a few words, why a job is late. Nothing if it is not. */
function reasonForDelay(schedule, job) {
  if (!job.late) return "";
  const { shop } = schedule;
  const earliest = shop.earliest[job.job] / shop.scale;
  const totals = new Map();
  for (const row of job.rows) {
    for (const { time, against } of waitsBefore(schedule, row))
      if (against !== undefined) totals.set(against, (totals.get(against) ?? 0) + time);
  }
  const reasons = earliest > job.due ? ["Late even alone"] : [];
  if (totals.size && earliest !== job.finish) {
    const [against, time] = least([...totals], ([, time]) => -time);
    reasons.push(`Waits ${shop.times.spell(time, "work")} for ${against}`);
  }
  return reasons.join(". ");
}

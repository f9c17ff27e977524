// Why a job ends when it does. These read the times of a schedule, and time nothing themselves.

const NAMED_AHEAD = 3;
// Beside a machine, another cause of a delay is named from this share of its time on.
const NAMED_SHARE = 0.1;
// As in problems/shop/details.py.
const CAUSES =
  "nothing timeOff machine changeover pin frozen load pinAhead busy absent pause".split(" ");

/** The first names, and a count of the others. */
function someOf(names, count = names.length) {
  const more = count - NAMED_AHEAD;
  return (
    names.slice(0, NAMED_AHEAD).join(", ") + (more > 0 ? ` and ${formatNumber(more)} more` : "")
  );
}

/**
 * What passes between a job's previous step and this one, and this one's pauses for people. Each
 * wait is { time, cause }, and one that another plan could shorten also names what it is `against`.
 */
function waitsBefore(schedule, row) {
  const { shop, jobs, ready, arrival } = schedule;
  const last = (shop.after[stepOf(schedule, row)] ?? [])
    .filter((job) => jobs[job].finish === ready[row])
    .map((job) => jobTitle(shop, jobs[job]));
  const time = ready[row] - arrival[row];
  const found = schedule.waits ? (schedule.waits.get(row) ?? []) : machineWaits(schedule, row);
  return [
    last.length
      ? { time, cause: `for ${someOf(last)} to be complete`, against: someOf(last) }
      : { time, cause: "as its route requires" },
    ...found.map((wait) => ({ time: wait.time, ...causeInWords(schedule, row, wait) })),
  ].filter(({ time }) => time * shop.scale > 0.5);
}

/** In a shop of machines alone, a step that is ready waits only for its machine. */
function machineWaits({ shop, machine, ready, start, changeoverStart, changeoverEnd }, row) {
  const working = (from, to) => workingTime(shop, machine[row], Math.max(from, ready[row]), to);
  const changeover = working(changeoverStart[row], changeoverEnd[row]);
  const open = working(ready[row], start[row]);
  const times = { machine: open - changeover, changeover, timeOff: start[row] - ready[row] - open };
  return Object.entries(times).map(([cause, time]) => ({ cause: CAUSES.indexOf(cause), time }));
}

function causeInWords(schedule, row, { cause, subject }) {
  const { shop, machine, ready } = schedule;
  const titleOf = (other) => jobTitle(shop, schedule.jobs[schedule.job[other]]);
  const [name, resource] = [shop.machines[machine[row]], shop.resources[subject]];
  const lacking = subject < shop.workers ? "off work" : "out of use";
  const words = {
    nothing: () => ["where the plan leaves it"],
    timeOff: () => ["of time off"],
    machine() {
      const first = rowEndingAfter(schedule, machine[row], ready[row]);
      const stop = firstAfter(schedule.end, schedule.start[row], first, row);
      const ahead = between(first, Math.min(stop, first + NAMED_AHEAD)).map(titleOf);
      return [ahead.length ? `behind ${someOf(ahead, stop - first)}` : `for ${name}`, name];
    },
    changeover: () => ["for the changeover", name],
    pin: () => ["for its pin", "its pin"],
    frozen: () => ["for its frozen start", "its frozen start"],
    load: () => ["for the others of its load", `its load in ${name}`],
    pinAhead: () => [
      `behind ${titleOf(subject)}, which is pinned`,
      `the pin of ${titleOf(subject)}`,
    ],
    busy: () => [`for ${resource} (busy)`, resource],
    absent: () => [`for ${resource} (${lacking})`, resource],
    pause: () => [`of pause for ${resource} (${lacking})`, resource],
  }[CAUSES[cause]]();
  return { cause: words[0], against: words[1] };
}

/** How soon a job could finish at best. Nothing if it does so, or if that is not known. */
function earliestInWords({ shop }, job) {
  const [earliest, { clock, spell }] = [shop.earliest[job.job] / shop.scale, shop.times];
  if (!(earliest < job.finish)) return "";
  return shop.hasResources
    ? `No plan finishes it before ${spell(earliest, "end")}`
    : `Alone it could finish ${clock ? "" : "at "}${spell(earliest, "end")}`;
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
  const isPinned = job.rows.some((row) => shop.pinned.has(stepOf(schedule, row)));
  const inAnyPlan = `Late in any plan${isPinned ? " that keeps its pin" : ""}`;
  const reasons = earliest > job.due ? [shop.hasResources ? inAnyPlan : "Late even alone"] : [];
  if (totals.size && earliest !== job.finish) {
    const [first, ...others] = [...totals].sort((a, b) => b[1] - a[1]);
    const isMachine = ([against]) => shop.machines.includes(against);
    const beside = schedule.waits && isMachine(first) && others.find((one) => !isMachine(one));
    const named = beside && beside[1] >= NAMED_SHARE * first[1] ? [first, beside] : [first];
    const waits = named.map(
      ([against, time]) => `${shop.times.spell(time, "work")} for ${against}`,
    );
    reasons.push(`Waits ${waits.join(" and ")}`);
  }
  return reasons.join(". ");
}

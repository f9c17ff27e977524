// A schedule's tables, on the page and as CSV. Python has chosen their columns.

const jobTitle = (shop, job) => (shop.named ? shop.jobs[job.job] : `Job ${shop.jobs[job.job]}`);

function dueInWords({ clock, spell }, { due, late }) {
  if (due === null) return "";
  return `Due ${clock ? "" : "at "}${spell(due, "end")}: ${late ? `${spell(late, "elapsed")} late` : "on time"}`;
}

/** A job's value in the column of this key. */
function jobValue(schedule, job, key) {
  const { shop } = schedule;
  const [name, index] = key.split(":");
  if (name === "job") return shop.jobs[job.job];
  if (name === "family") return shop.families[shop.family[job.job]];
  if (name === "carried")
    return (
      shop.carried[index].slice(...shop.firstStep.slice(job.job, job.job + 2)).find(Boolean) ?? ""
    );
  return index === undefined ? job[key] : schedule[name][job.rows[index]];
}

/** An operation's people, or its tools, as io/uses_text.py spells them. */
function usesInWords({ shop: { needs, workers }, uses }, row, ofTools) {
  const spell = ({ need, resource, amount }) =>
    `${amount === 1 ? "" : `${amount} x `}${needs[resource]}${need === resource ? "" : ` (${needs[need]})`}`;
  return (uses.get(row) ?? [])
    .filter(({ resource }) => resource >= workers === ofTools)
    .map(spell)
    .join("; ");
}

/** An operation's value in the column of this key. */
function operationValue(schedule, row, key) {
  const { shop, machine, step } = schedule;
  const [name, index] = key.split(":");
  const job = schedule.jobs[schedule.job[row]];
  const numbered = stepOf(schedule, row);
  if (name === "step") return shop.stepNames?.[numbered] || String(step[row] + 1);
  if (name === "machine") return shop.machines[machine[row]];
  if (name === "next") return shop.machines[machine[job.rows[step[row] + 1]]] ?? "";
  if (name === "carried") return shop.carried[index][numbered];
  if (name === "people" || name === "tools") return usesInWords(schedule, row, name === "tools");
  if (name === "load") return schedule.loadNumber[row] || null;
  if (name === "changeover_start")
    return schedule.changeover[row] ? schedule.changeoverStart[row] : null;
  if (["start", "end", "work", "changeover"].includes(name)) return schedule[name][row];
  return jobValue(schedule, job, key);
}

/** The time of day alone, where a moment is on the day on which its step starts. */
function besideStart({ spell }, start, moment, kind) {
  const [from, to] = [spell(start, "start"), spell(moment, kind)];
  const day = from.slice(0, from.lastIndexOf(" ") + 1);
  const clock = to.slice(to.lastIndexOf(" ") + 1);
  return to === day + clock ? clock : to;
}

/** Columns for `showTable`. `read(item, key)` gives a value. */
function shownColumns(times, columns, read) {
  const { clock, spell } = times;
  return columns.map(({ key, label, heading, kind }) => ({
    key,
    heading: key === "position" ? "No." : clock ? label : heading,
    className: `column-${key.split(":")[0]} ${kind === "text" ? "text" : "number"}`,
    cell(item) {
      const value = read(item, key);
      if (kind === "text") return value;
      if (value === null || (value === 0 && (key === "late" || key === "changeover"))) return "–";
      if (clock && (key === "end" || key === "changeover_start"))
        return besideStart(times, read(item, "start"), value, kind);
      return clock ? spell(value, kind) : formatNumber(value);
    },
  }));
}

/** The lines of a CSV file. Dates have seconds if `withSeconds`, or if one of them needs them. */
function csvTable({ clock, dateAt }, columns, items, read, withSeconds = false) {
  const isDate = ({ kind }) => clock && (kind === "start" || kind === "end");
  const rows = items.map((item) =>
    columns.map((column) => {
      const value = read(item, column.key);
      if (!isDate(column) || value === null) return value;
      const date = dateAt(value);
      // A due date at midnight is the day that ends then, as it was typed.
      const isDay = column.key === "due" && date % 86_400_000 === 0;
      return isDay ? new Date(date - 1).toISOString().slice(0, 10) : date;
    }),
  );
  withSeconds ||= rows.some((row) => row.some((value) => value?.getUTCSeconds?.()));
  const field = (value) =>
    value instanceof Date
      ? value
          .toISOString()
          .slice(0, withSeconds ? 19 : 16)
          .replace("T", " ")
      : value;
  return [columns.map(({ heading }) => heading), ...rows.map((row) => row.map(field))];
}

/** The same as io/operations_csv.py writes. */
function operationsCsv(schedule) {
  const read = (row, key) => operationValue(schedule, row, key);
  const { times, columns } = schedule.shop;
  return csvTable(times, columns.operations, [...schedule.job.keys()], read);
}

function jobsCsv(schedule) {
  const { jobs, machineTimes } = schedule.shop.columns;
  const read = (job, key) => jobValue(schedule, job, key);
  return csvTable(
    schedule.shop.times,
    [...jobs, ...machineTimes],
    schedule.jobsInOrder,
    read,
    true,
  );
}

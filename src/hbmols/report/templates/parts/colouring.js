// The ways to colour a schedule's jobs. Each gives its legend, and `colourOf(job, row)`.

// Blue and orange stay apart for colour-blind readers. The shades let the eye follow a job.
const ON_TIME = ["#8cc4e8", "#b9dbf2", "#62abdb"];
const LATE = ["#f3b562", "#f9d49b", "#eb9a3c"];
const MOVED = [LATE[2], "Moved"];
const CHANGES = {
  "other machine": MOVED,
  "other place in the sequence": MOVED,
  new: ["#6fcfae", "New"],
  "other people": ["#e2a9cb", "Other people"],
  "other time": [ON_TIME[0], "Another time only"],
  same: ["#cfd6dc", "Unchanged"],
};
const HUES = 24;
const MOST_FAMILIES_IN_LEGEND = 16;

/** Light enough for dark text, and far round the circle of hues from the one before. */
function distinctColour(index) {
  const turn = index % HUES;
  return `hsl(${(205 + 137.5 * turn) % 360} 62% ${[74, 66, 82][turn % 3]}%)`;
}

function familyColours({ families }) {
  // In a paint shop, the family "red" must not be green.
  const painted = families.every((name) => /^[a-z]+$/i.test(name) && CSS.supports("color", name));
  return families.map((name, index) =>
    painted ? `color-mix(in srgb, ${name} 52%, white)` : distinctColour(index),
  );
}

/** The items of a chart's legend. */
function ganttLegend(schedule, colouring) {
  const { shop, changeover, jobs } = schedule;
  const key = (mark, name) => element("li", {}, mark, " ", name);
  const box = (className, fill = "") => element("i", { className, style: `background:${fill}` });
  return [
    ...COLOURINGS[colouring](shop, schedule).legend.map(([colour, name]) =>
      key(box("", colour), name),
    ),
    shop.hasDueDates && key(box("underlined"), "Step of a late job"),
    changeover.some(Boolean) && key(box("changeover"), "Changeover"),
    jobs.some((job) => lastWait(schedule, job)) &&
      key(box("last-wait"), "Wait after the last step"),
    (shop.timeOff.some((periods) => periods.length) || schedule.pauses.size > 0) &&
      key(box("off"), schedule.pauses.size ? "Time off, or a pause for people" : "Time off"),
    schedule.loadNumber.length > 0 && key(box("oven-load"), "Load of an oven"),
    shop.pinned.size > 0 && key(element("b", {}, "◤"), "Pinned"),
    shop.freeze > 0 && key(box("frozen"), "Frozen"),
    shop.hasDueDates && key(element("b", { className: "met" }, "▲"), "Due date met"),
    shop.hasDueDates && key(element("b", { className: "missed" }, "◆"), "Due date missed"),
  ].filter(Boolean);
}

const COLOURINGS = {
  lateness: () => ({
    colourOf: (job) => (job.late ? LATE : ON_TIME)[job.position % 3],
    legend: [
      [ON_TIME[0], "On time"],
      [LATE[0], "Late"],
    ],
  }),
  job: () => ({ colourOf: (job) => distinctColour(job.job), legend: [] }),
  /** `schedule.changed` has the kinds of report/changes.py, by step. */
  change: (_, schedule) => ({
    colourOf: (_, row) => CHANGES[schedule.changed[stepOf(schedule, row)] ?? "same"][0],
    legend: [...new Set(Object.values(CHANGES))],
  }),
  family(shop) {
    const colours = familyColours(shop);
    const listed = colours.length > MOST_FAMILIES_IN_LEGEND ? [] : shop.families;
    return {
      colourOf: (job) => colours[shop.family[job.job]] ?? ON_TIME[0],
      legend: listed.map((name, index) => [colours[index], shortened(name, 24)]),
    };
  },
};

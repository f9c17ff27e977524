// The time axis of the Gantt chart. It counts the user's units, and a calendar only labels it.

const CALENDAR_STEPS = [
  ...[1, 5, 15, 30, 60, 300, 600, 900, 1800],
  ...[1, 2, 3, 6, 12, 24, 48].map((hours) => hours * HOUR),
];
const FIRST_MONDAY = 4 * DAY; // of 1970

function timeAxis([from, to], width) {
  const axis = {
    range: [from, to],
    showline: true,
    ticks: "outside",
    tickcolor: COLOURS.line,
    automargin: false,
  };
  if (!CALENDAR)
    return { ...axis, title: { text: PLANT.unit ? `Time (${PLANT.unit})` : "Time", standoff: 6 } };
  const [first, last] = [from, to].map((time) => CALENDAR.start + time * CALENDAR.unit);
  const finest = (last - first) / Math.max(2, width / 95);
  const step =
    CALENDAR_STEPS.find((seconds) => seconds >= finest) ?? Math.ceil(finest / (7 * DAY)) * 7 * DAY;
  const [tickvals, ticktext] = [[], []];
  let labelled = "";
  for (
    let at = FIRST_MONDAY + Math.ceil((first - FIRST_MONDAY) / step) * step;
    at <= last;
    at += step
  ) {
    const date = new Date(1000 * at);
    const [upper, lower] =
      step < DAY ? [formatClock(date), formatDay(date)] : [formatDay(date), date.getUTCFullYear()];
    tickvals.push((at - CALENDAR.start) / CALENDAR.unit);
    ticktext.push(lower === labelled ? upper : `${upper}<br>${lower}`);
    labelled = lower;
  }
  return { ...axis, tickvals, ticktext, tickangle: 0 };
}

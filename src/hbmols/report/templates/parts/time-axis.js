// Ticks for an axis of times. It counts the user's units, and a clock only labels it.

const CLOCK_STEPS = [
  ...[1, 5, 15, 30, 60, 300, 600, 900, 1800],
  ...[1, 2, 3, 6, 12, 24, 48].map((hours) => hours * HOUR),
];
const FIRST_MONDAY = 4 * DAY; // of 1970

/** The least of 1, 2, 5, 10, 20 and so on, or of their tenths, that is at least `finest`. */
function roundStep(finest) {
  const power = 10 ** Math.floor(Math.log10(finest));
  return power * [1, 2, 5, 10].find((factor) => power * factor >= finest);
}

function multiples(step, from, to) {
  const first = Math.ceil(from / step);
  const length = Math.max(0, Math.floor(to / step) - first + 1);
  return Array.from({ length }, (_, index) => (first + index) * step);
}

/** At most about `count` ticks, each { at, lines }, for a span of values of a kind of time. */
function timeTicks({ clock, spell, dateAt }, [from, to], count, kind) {
  const finest = (to - from) / count || 1;
  if (!clock)
    return multiples(roundStep(finest), from, to).map((at) => ({ at, lines: [formatNumber(at)] }));
  const seconds = finest * clock.unit;
  const steps = CLOCK_STEPS.filter((step) => kind !== "work" || step <= 6 * HOUR);
  const coarse = { work: HOUR, elapsed: DAY }[kind];
  const step =
    steps.find((one) => one >= seconds) ??
    (coarse ? coarse * roundStep(seconds / coarse) : 7 * DAY * Math.ceil(seconds / (7 * DAY)));
  if (coarse)
    return multiples(step / clock.unit, from, to).map((at) => ({ at, lines: [spell(at, kind)] }));

  const origin = (FIRST_MONDAY - clock.start) / clock.unit;
  let labelled = "";
  return multiples(step / clock.unit, from - origin, to - origin).map((since) => {
    const date = dateAt(origin + since);
    const [upper, lower] =
      step < DAY ? [formatClock(date), formatDay(date)] : [formatDay(date), date.getUTCFullYear()];
    const lines = lower === labelled ? [upper] : [upper, String(lower)];
    labelled = lower;
    return { at: origin + since, lines };
  });
}

/** The ticks of a Plotly axis that shows these values of an objective. */
function objectiveTicks({ terms, times }, objective, values, count) {
  const { dated, kind } = terms[objective];
  if (!dated) return wholeTicks(values);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const margin = (high - low) / 25;
  const ticks = margin ? timeTicks(times, [low - margin, high + margin], count, kind) : [];
  if (ticks.length < 2) {
    const tickvals = [...new Set([low, high])];
    return { tickvals, ticktext: tickvals.map((at) => times.spell(at, kind)) };
  }
  return {
    tickvals: ticks.map(({ at }) => at),
    ticktext: ticks.map(({ lines }) => lines.join("<br>")),
    tickangle: 0,
  };
}

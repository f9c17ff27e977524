// Numbers and times in words. Values read as they do in wording.py and times.py.

const numberFormats = [];

function formatNumber(value) {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size < 1e-4 || size >= 1e16) {
    return Number(value.toPrecision(5))
      .toExponential()
      .replace(/([+-])(\d)$/, "$10$2");
  }
  const decimals = Math.max(2, 4 - Math.floor(Math.log10(size)));
  numberFormats[decimals] ??= new Intl.NumberFormat("en-US", {
    maximumFractionDigits: decimals,
    roundingMode: "halfEven",
  });
  return numberFormats[decimals].format(value);
}

const formatPercent = (share) => `${Math.round(100 * share)}%`;
const formatCount = (count, noun) => `${formatNumber(count)} ${noun}${count === 1 ? "" : "s"}`;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const shortened = (text, most) =>
  [...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text;

// Dates are wall-clock times. They are held as UTC, so that the reader's zone shifts none.
const [HOUR, DAY] = [3600, 86400];
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const formatClock = (date) => date.toISOString().slice(11, date.getUTCSeconds() ? 19 : 16);
const formatDay = (date) =>
  `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;

/** With a clock, times are dates, days and hours. Without, they are numbers of the unit. */
function timeWords({ unit, clock }) {
  const dateAt = (time) => new Date(1000 * Math.round(clock.start + time * clock.unit));

  /** A value of a kind: "Mon 4 Jan 14:30", "2 d 5 h" or "1,250 min". */
  function spell(value, kind) {
    if (kind === "number") return formatNumber(value);
    if (!clock) return `${formatNumber(value)} ${unit}`.trimEnd();
    if (kind === "elapsed" || kind === "work")
      return formatDuration(value * clock.unit, kind, clock.toMinutes);
    const date = dateAt(value);
    if (clock.toMinutes) date.setUTCSeconds(0);
    const atMidnight = kind === "end" && formatClock(date) === "00:00";
    const day = new Date(date - 1000 * DAY * atMidnight);
    const year =
      day.getUTCFullYear() === dateAt(0).getUTCFullYear() ? "" : ` ${day.getUTCFullYear()}`;
    return `${formatDay(day)}${year} ${atMidnight ? "24:00" : formatClock(date)}`;
  }
  const formatSpan = (from, to) => `${spell(from, "start")} to ${spell(to, "end")}`;
  const timeAt = (date) => Math.round(date / 1000 - clock.start) / clock.unit;
  return { unit, clock, dateAt, timeAt, spell, formatSpan };
}

function formatDuration(seconds, kind, toMinutes) {
  if (0 < seconds && seconds < 1) return `${formatNumber(seconds)} s`;
  const isShort = seconds < (toMinutes ? 60 : HOUR);
  const step = isShort ? 1 : kind === "elapsed" && seconds >= 2 * DAY ? HOUR : 60;
  const sizes = Object.entries({ d: DAY, h: HOUR, min: 60, s: 1 }).slice(kind === "work" ? 1 : 0);
  const parts = [];
  let rest = Math.round(seconds / step) * step;
  for (const [symbol, size] of sizes) {
    if (rest >= size) parts.push(`${formatNumber(Math.floor(rest / size))} ${symbol}`);
    rest %= size;
  }
  return parts.join(" ") || "0 min";
}

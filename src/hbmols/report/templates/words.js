// Numbers, times and points in words. Values read as they do in wording.py and times.py.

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

const formatValue = (value, objective) => spell(value, TERMS[objective].kind);
/** Likewise under a heading, which has the unit. */
const formatBare = (value, objective) =>
  TERMS[objective].dated ? formatValue(value, objective) : formatNumber(value);
const formatPercent = (share) => `${Math.round(100 * share)}%`;
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const shortened = (text, most) =>
  [...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text;

/** Such as "Schedule 7 of 17". */
function pointName(point) {
  return `${capitalised(RUN.noun)} ${formatNumber(RUN.numbers[point])} of ${formatNumber(RUN.total)}`;
}

/** Such as "C · Balanced", where the point is a recommended one. */
function pointTitle(point) {
  const pick = pickAt(point);
  return pick ? `${pick.letter} · ${pick.title}` : pointName(point);
}

// Dates are wall-clock times. They are held as UTC, so that the reader's zone shifts none.
const PLANT = RUN.plant;
const CLOCK = PLANT?.clock;
const [HOUR, DAY] = [3600, 86400];
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const dateAt = (time) => new Date(1000 * Math.round(CLOCK.start + time * CLOCK.unit));
const formatClock = (date) => date.toISOString().slice(11, date.getUTCSeconds() ? 19 : 16);
const formatDay = (date) =>
  `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;

/** A value of a kind: "Mon 4 Jan 14:30", "2 d 5 h" or "1,250 min". */
function spell(value, kind) {
  if (kind === "number") return formatNumber(value);
  if (!CLOCK) return `${formatNumber(value)} ${PLANT?.unit ?? ""}`.trimEnd();
  if (kind === "elapsed" || kind === "work") return formatDuration(value * CLOCK.unit, kind);
  const date = dateAt(value);
  const atMidnight = kind === "end" && formatClock(date) === "00:00";
  const day = new Date(date - 1000 * DAY * atMidnight);
  const year =
    day.getUTCFullYear() === dateAt(0).getUTCFullYear() ? "" : ` ${day.getUTCFullYear()}`;
  return `${formatDay(day)}${year} ${atMidnight ? "24:00" : formatClock(date)}`;
}

function formatDuration(seconds, kind) {
  if (0 < seconds && seconds < 1) return `${formatNumber(seconds)} s`;
  const step = seconds < HOUR ? 1 : kind === "elapsed" && seconds >= 2 * DAY ? HOUR : 60;
  const sizes = Object.entries({ d: DAY, h: HOUR, min: 60, s: 1 }).slice(kind === "work" ? 1 : 0);
  const parts = [];
  let rest = Math.round(seconds / step) * step;
  for (const [symbol, size] of sizes) {
    if (rest >= size) parts.push(`${formatNumber(Math.floor(rest / size))} ${symbol}`);
    rest %= size;
  }
  return parts.join(" ") || "0 min";
}

const formatSpan = (from, to) => `${spell(from, "start")} to ${spell(to, "end")}`;

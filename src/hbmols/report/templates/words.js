// Numbers, times and points in words. Values read as they do in wording.py.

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

const withUnit = (value, unit) => `${formatNumber(value)} ${unit}`.trimEnd();
const formatValue = (value, objective) => withUnit(value, TERMS[objective].unit);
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

/** How values differ from those of the order as typed, gains first. A row is [term, value, typed]. */
function comparison(rows) {
  const phrases = rows
    .filter(([, value, typed]) => value !== typed)
    .sort(([, a, typedA], [, b, typedB]) => (a > typedA) - (b > typedB))
    .map(([term, value, typed]) => {
      const amount = Math.abs(value - typed);
      return term.changes[Number(value > typed)]
        .replace("{amount}", withUnit(amount, term.unit))
        .replace("{s}", amount === 1 ? "" : "s");
    });
  return phrases.join(", ") || "the same results";
}

// Calendar times are wall-clock times. They are held as UTC, so that the reader's zone shifts none.
const CALENDAR = RUN.plant?.calendar;
const [HOUR, DAY] = [3600, 86400];
const WEEKDAYS = "Sun Mon Tue Wed Thu Fri Sat".split(" ");
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const dateAt = (time) => new Date(1000 * Math.round(CALENDAR.start + time * CALENDAR.unit));
const formatClock = (date) => date.toISOString().slice(11, date.getUTCSeconds() ? 19 : 16);
const formatDay = (date) =>
  `${WEEKDAYS[date.getUTCDay()]} ${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;

/** "Mon 4 Jan 14:30", or "Mon 14:30" if `brief`, where there is a calendar. Else a number. */
function formatMoment(time, brief = false) {
  if (!CALENDAR) return formatNumber(time);
  const date = dateAt(time);
  if (brief) return `${WEEKDAYS[date.getUTCDay()]} ${formatClock(date)}`;
  const year =
    date.getUTCFullYear() === dateAt(0).getUTCFullYear() ? "" : ` ${date.getUTCFullYear()}`;
  return `${formatDay(date)}${year} ${formatClock(date)}`;
}

/** Like `formatMoment`, but midnight is 24:00 of the day before: a job due on Friday says Friday. */
function formatEnd(time, brief = false) {
  if (!CALENDAR || formatClock(dateAt(time)) !== "00:00") return formatMoment(time, brief);
  return formatMoment(time - DAY / CALENDAR.unit, brief).replace("00:00", "24:00");
}

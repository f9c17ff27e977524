// The points of the front that the page shows. A point is known by its index among them.

const TERMS = RUN.terms;
const POINTS = RUN.numbers.map((_, point) => point);
const VALUES = unpackFloats(RUN.values);

const valueOf = (point, objective) => VALUES[point * TERMS.length + objective];
const pickAt = (point) => RUN.picks.find((pick) => pick.index === point);

/** For each objective its distinct values, from the best to the worst. */
const LEVELS = TERMS.map((term, objective) => {
  const distinct = new Set(POINTS.map((point) => valueOf(point, objective)));
  return [...distinct].sort((a, b) => (term.maximized ? b - a : a - b));
});

/** Where a value lies between the best (0) and the worst (1) of its objective. */
function shortfall(value, objective) {
  const [best, worst] = [LEVELS[objective][0], LEVELS[objective].at(-1)];
  return value === best ? 0 : (value - best) / (worst - best);
}

const shortfallOf = (point, objective) => shortfall(valueOf(point, objective), objective);

/** The first item for which `measure` is least. */
function least(items, measure) {
  return items.reduce((best, item) => (measure(item) < measure(best) ? item : best));
}

/** Of some points, the one whose objectives are most like those of a given point. */
function nearest(points, given) {
  const apart = (point, objective) => shortfallOf(point, objective) - shortfallOf(given, objective);
  return least(points, (point) =>
    Math.hypot(...TERMS.map((_, objective) => apart(point, objective))),
  );
}

// The points of a front, and their words. A point is known by its index among those shown.

/** From the data of page_data.py, which it keeps as its fields. */
function unpackFront(data) {
  const { terms, numbers, noun, total, picks } = data;
  const [times, values] = [timeWords(data.times), unpackFloats(data.values)];
  const points = [...numbers.keys()];
  const valueOf = (point, objective) => values[point * terms.length + objective];
  const pickAt = (point) => picks.find((pick) => pick.index === point);
  // For each objective its distinct values, from the best to the worst.
  const levels = terms.map((term, objective) => {
    const distinct = new Set(points.map((point) => valueOf(point, objective)));
    return [...distinct].sort((a, b) => (term.maximized ? b - a : a - b));
  });

  /** Where a value lies between the best (0) and the worst (1) of its objective. */
  function shortfall(value, objective) {
    const [best, worst] = [levels[objective][0], levels[objective].at(-1)];
    return value === best ? 0 : (value - best) / (worst - best);
  }
  const shortfallOf = (point, objective) => shortfall(valueOf(point, objective), objective);
  const distance = (a, b) =>
    Math.hypot(...terms.map((_, at) => shortfallOf(a, at) - shortfallOf(b, at)));

  const formatValue = (value, objective) => times.spell(value, terms[objective].kind);
  /** Likewise under a heading, which has the unit. */
  const formatBare = (value, objective) =>
    terms[objective].dated ? formatValue(value, objective) : formatNumber(value);
  const pointName = (point) =>
    `${capitalised(noun)} ${formatNumber(numbers[point])} of ${formatNumber(total)}`;
  const pointTitle = (point, pick = pickAt(point)) =>
    pick ? `${pick.letter} · ${pick.title}` : pointName(point);
  return {
    ...{ ...data, times, points, levels, valueOf, pickAt, shortfall, shortfallOf, distance },
    ...{ formatValue, formatBare, pointName, pointTitle },
  };
}

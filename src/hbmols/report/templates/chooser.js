// The ways to choose among all points: the charts, the steps, the limits and the list.

const FIRST_LISTED = 25;

/** A limit as its fields show it: a date and a time, hours where there is a clock, or the number. */
function toFields({ dated, kind }, { clock, dateAt }, limit) {
  if (limit === null) return ["", ""];
  if (dated && kind === "end") return dateAt(limit).toISOString().slice(0, 16).split("T");
  return [dated ? Math.ceil((100 * limit * clock.unit) / HOUR) / 100 : limit];
}

/** The inverse. A date alone means the end of that day, and a time the end of that minute. */
function fromFields({ dated, kind }, { clock, timeAt }, [field, time]) {
  const { valueAsNumber } = field;
  if (Number.isNaN(valueAsNumber)) return null;
  if (!dated) return valueAsNumber;
  if (kind !== "end") return Math.round(valueAsNumber * HOUR) / clock.unit;
  return timeAt(valueAsNumber + (time.value ? time.valueAsNumber + 59_000 : 1000 * DAY));
}

/** Sets the section up. It gives `show` and `followAddress`. `state` is a choice, as in front.js. */
function chooser(front, state) {
  const { terms, times, points, valueOf, formatValue, formatBare } = front;
  const [plot, { choose }] = [byId("front"), state];
  const panels = [...document.querySelectorAll(".objective")];
  const limits = terms.map(() => null);

  function show() {
    const { chosen, within } = state;
    byId("position").textContent = front.pointName(chosen);
    byId("previous").setAttribute("aria-disabled", neighbour(-1) === undefined);
    byId("next").setAttribute("aria-disabled", neighbour(1) === undefined);
    panels.forEach((panel, objective) => {
      const value = valueOf(chosen, objective);
      panel.querySelector("strong").textContent = formatValue(value, objective);
      if (terms.length > 2) return;
      const slider = panel.querySelector("input");
      slider.value = front.levels[objective].indexOf(value);
      slider.setAttribute("aria-valuetext", formatValue(value, objective));
    });
    if (byId("within")) {
      byId("within").textContent = within.length
        ? `${formatNumber(within.length)} of ${formatNumber(points.length)} within the limits`
        : "None is within the limits";
    }
    const missed = terms.filter((_, objective) => !meets(valueOf(chosen, objective), objective));
    for (const notice of document.querySelectorAll(".outside")) {
      notice.hidden = !missed.length;
      notice.textContent = `The chosen ${front.noun} is outside your limits: ${missed.map(({ label }) => label).join(", ")}.`;
    }
    panels.forEach((panel, at) =>
      panel.classList.toggle("missed-limit", missed.includes(terms[at])),
    );
    document
      .querySelectorAll(".card")
      .forEach((card, at) =>
        card.classList.toggle("ruled-out", !within.includes(front.picks[at].index)),
      );
    drawFront(plot, front, state, byId("across")?.selectedIndex, byId("up")?.selectedIndex);
    if (byId("profiles-box")?.open)
      byId("profiles-hint").textContent = drawProfiles(byId("profiles"), front, state);
    if (byId("list-box").open) showList();
  }

  let listed = null;
  function showList() {
    const mark = (tr) => tr.setAttribute("aria-current", Number(tr.dataset.point) === state.chosen);
    // Rebuilding the rows for a mere choice would lose the focus and the scroll position.
    if (listed === state.within) return byId("list").querySelectorAll("tbody tr").forEach(mark);
    listed = state.within;
    const button = (point) => {
      const onclick = () => choose(point);
      return element("button", { type: "button", onclick }, formatNumber(front.numbers[point]));
    };
    const columns = [
      { heading: capitalised(front.noun), className: "", cell: button },
      {
        heading: "Recommended",
        className: "",
        cell: (point) => (front.pickAt(point) ? front.pointTitle(point) : ""),
      },
      ...terms.map(({ heading }, objective) => ({
        heading,
        className: "number",
        cell(point) {
          const text = formatBare(valueOf(point, objective), objective);
          const isBest = !front.shortfallOf(point, objective);
          return isBest ? element("mark", { title: "The best value" }, text) : text;
        },
      })),
    ];
    showTable(byId("list"), columns, listed, FIRST_LISTED, (tr, point) => {
      tr.dataset.point = point;
      mark(tr);
    });
  }

  function neighbour(direction) {
    return direction > 0
      ? state.within.find((point) => point > state.chosen)
      : state.within.findLast((point) => point < state.chosen);
  }

  const chooseIfAny = (point) => point !== undefined && choose(point, false);
  const meets = (value, objective) =>
    limits[objective] === null ||
    (terms[objective].maximized ? value >= limits[objective] : value <= limits[objective]);

  const narrow = () =>
    (state.within = points.filter((point) =>
      terms.every((_, objective) => meets(valueOf(point, objective), objective)),
    ));

  /** A choice that a limit rules out gives way to the most similar point that is left. */
  function applyLimits() {
    limits.forEach((limit, objective) => address.set(`limit${objective + 1}`, limit));
    if (narrow().length && !state.within.includes(state.chosen))
      chooseIfAny(least(state.within, (point) => front.distance(point, state.chosen)));
    else show();
  }

  /** The slider steps through the objective's values, and the fields take any. Gives a setter. */
  function setUpLimit(panel, objective) {
    const [slider, ...fields] = panel.querySelectorAll("input");
    const [term, levels] = [terms[objective], front.levels[objective]];
    function setLimit(limit, isTyped = false) {
      limits[objective] = limit;
      slider.value = Math.max(
        0,
        levels.findLastIndex((level) => meets(level, objective)),
      );
      slider.setAttribute(
        "aria-valuetext",
        limit === null ? "no limit" : formatValue(limit, objective),
      );
      if (!isTyped) fields.forEach((field, at) => (field.value = toFields(term, times, limit)[at]));
    }
    slider.max = levels.length - 1;
    slider.oninput = () => {
      setLimit(slider.value === slider.max ? null : levels[slider.value]);
      applyLimits();
    };
    for (const field of fields) {
      field.onchange = () => {
        setLimit(fromFields(term, times, fields), true);
        applyLimits();
      };
    }
    panel.querySelector("button").onclick = () => {
      if (state.within.length)
        choose(least(state.within, (point) => front.shortfallOf(point, objective)));
    };
    return setLimit;
  }

  function followAddress() {
    setters.forEach((setLimit, objective) => {
      const limit = Number(address.get(`limit${objective + 1}`) ?? NaN);
      // A date so far off that it has no name can only have been typed into the address.
      const isValid = terms[objective].dated ? !isNaN(times.dateAt(limit)) : Number.isFinite(limit);
      setLimit(isValid ? limit : null);
    });
    address.follow(byId("across"), 0);
    address.follow(byId("up"), 1);
    narrow();
  }

  /** With two objectives a value names a point, so the slider moves along the front. */
  function setUpSlide(panel, objective) {
    const slider = panel.querySelector("input");
    const levels = front.levels[objective];
    slider.max = levels.length - 1;
    slider.oninput = () =>
      chooseIfAny(points.find((point) => valueOf(point, objective) === levels[slider.value]));
    panel.querySelector(".best-value").textContent = `best ${formatBare(levels[0], objective)}`;
    panel.querySelector(".worst-value").textContent = formatBare(levels.at(-1), objective);
  }

  const setters = terms.length > 2 ? panels.map(setUpLimit) : [];
  if (terms.length > 2) {
    byId("clear").onclick = () => {
      setters.forEach((setLimit) => setLimit(null));
      applyLimits();
    };
    byId("across").onchange = byId("up").onchange = byId("profiles-box").ontoggle = show;
  } else {
    panels.forEach(setUpSlide);
  }
  byId("list-box").ontoggle = show;
  byId("previous").onclick = () => chooseIfAny(neighbour(-1));
  byId("next").onclick = () => chooseIfAny(neighbour(1));
  plot.onkeydown = (event) => {
    const targets = {
      ArrowLeft: neighbour(-1),
      ArrowRight: neighbour(1),
      Home: state.within[0],
      End: state.within.at(-1),
    };
    if (!(event.key in targets) || event.altKey || event.metaKey) return;
    event.preventDefault();
    chooseIfAny(targets[event.key]);
  };
  return { show, followAddress };
}

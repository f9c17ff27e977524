// The ways to choose among all points: the charts, the steps, the limits and the list.

const FIRST_LISTED = 200;

/** A limit as its field shows it: a date, hours where there is a clock, or else the number. */
function toField({ dated, kind }, { clock, dateAt }, limit) {
  if (dated && kind === "end") return dateAt(limit).toISOString().slice(0, 16);
  return dated ? Math.ceil((100 * limit * clock.unit) / HOUR) / 100 : limit;
}

function fromField({ dated, kind }, { clock }, { valueAsNumber }) {
  if (!dated) return valueAsNumber;
  const seconds = kind === "end" ? valueAsNumber / 1000 - clock.start : valueAsNumber * HOUR;
  return Math.round(seconds) / clock.unit;
}

/** Sets the section up, and gives the function that redraws it. `state` is a choice, as in front.js. */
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
        cell: (point) => formatBare(valueOf(point, objective), objective),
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

  const chooseIfAny = (point) => point !== undefined && choose(point);
  const meets = (value, objective) =>
    limits[objective] === null ||
    (terms[objective].maximized ? value >= limits[objective] : value <= limits[objective]);

  /** A choice that a limit rules out gives way to the most similar point that is left. */
  function applyLimits() {
    state.within = points.filter((point) =>
      terms.every((_, objective) => meets(valueOf(point, objective), objective)),
    );
    if (state.within.length && !state.within.includes(state.chosen))
      choose(least(state.within, (point) => front.distance(point, state.chosen)));
    else show();
  }

  /** The slider steps through the objective's values, and the field takes any number. */
  function setUpLimit(panel, objective) {
    const [slider, field] = panel.querySelectorAll("input");
    const levels = front.levels[objective];
    const moveSlider = () => {
      slider.value = Math.max(
        0,
        levels.findLastIndex((level) => meets(level, objective)),
      );
      slider.setAttribute(
        "aria-valuetext",
        limits[objective] === null ? "no limit" : formatValue(limits[objective], objective),
      );
    };
    const setLimit = (limit) => {
      limits[objective] = limit;
      moveSlider();
      applyLimits();
    };
    const clear = () => {
      limits[objective] = null;
      field.value = "";
      moveSlider();
    };
    slider.max = levels.length - 1;
    field.placeholder = "any";
    slider.oninput = () => {
      const limit = slider.value === slider.max ? null : levels[slider.value];
      field.value = limit === null ? "" : toField(terms[objective], times, limit);
      setLimit(limit);
    };
    field.onchange = () =>
      setLimit(field.value === "" ? null : fromField(terms[objective], times, field));
    panel.querySelector("button").onclick = () => {
      if (state.within.length)
        choose(least(state.within, (point) => front.shortfallOf(point, objective)));
    };
    clear();
    return clear;
  }

  /** With two objectives a value names a point, so the slider moves along the front. */
  function setUpSlide(panel, objective) {
    const slider = panel.querySelector("input");
    const levels = front.levels[objective];
    slider.max = levels.length - 1;
    slider.oninput = () =>
      choose(points.find((point) => valueOf(point, objective) === levels[slider.value]));
    panel.querySelector(".best-value").textContent = `best ${formatBare(levels[0], objective)}`;
    panel.querySelector(".worst-value").textContent = formatBare(levels.at(-1), objective);
  }

  if (terms.length > 2) {
    const clears = panels.map(setUpLimit);
    byId("clear").onclick = () => {
      clears.forEach((clear) => clear());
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
  return show;
}

// The ways to choose among all points: the charts, the steps, the limits and the list.

const FIRST_LISTED = 200;

/** A limit as its field shows it: a date, hours where there is a clock, or else the number. */
function toField(limit, objective) {
  const { dated, kind } = TERMS[objective];
  if (dated && kind === "end") return dateAt(limit).toISOString().slice(0, 16);
  return dated ? Math.ceil((100 * limit * CLOCK.unit) / HOUR) / 100 : limit;
}

function fromField({ valueAsNumber }, objective) {
  const { dated, kind } = TERMS[objective];
  if (!dated) return valueAsNumber;
  const seconds = kind === "end" ? valueAsNumber / 1000 - CLOCK.start : valueAsNumber * HOUR;
  return Math.round(seconds) / CLOCK.unit;
}

/** Sets the section up, and gives the function that redraws it. `choose(point)` redraws the page. */
function chooser(state, choose) {
  const front = byId("front");
  const panels = [...document.querySelectorAll(".objective")];
  const limits = TERMS.map(() => null);

  function show() {
    const { chosen, within } = state;
    byId("position").textContent = pointName(chosen);
    byId("previous").setAttribute("aria-disabled", neighbour(-1) === undefined);
    byId("next").setAttribute("aria-disabled", neighbour(1) === undefined);
    panels.forEach((panel, objective) => {
      panel.querySelector("strong").textContent = formatValue(
        valueOf(chosen, objective),
        objective,
      );
      if (TERMS.length > 2) return;
      const slider = panel.querySelector("input");
      slider.value = LEVELS[objective].indexOf(valueOf(chosen, objective));
      slider.setAttribute("aria-valuetext", formatValue(valueOf(chosen, objective), objective));
    });
    if (byId("within")) {
      byId("within").textContent = within.length
        ? `${formatNumber(within.length)} of ${formatNumber(POINTS.length)} within the limits`
        : "None is within the limits";
    }
    drawFront(front, state, byId("across")?.selectedIndex ?? 0, byId("up")?.selectedIndex ?? 1);
    chooseOnClick(front);
    if (byId("profiles-box")?.open) {
      drawProfiles(byId("profiles"), state);
      chooseOnClick(byId("profiles"));
    }
    if (byId("list-box").open) showList();
  }

  function chooseOnClick(chart) {
    chart.removeAllListeners("plotly_click");
    chart.on("plotly_click", ({ points: [{ customdata }] }) => {
      if (Number.isInteger(customdata)) choose(customdata);
    });
  }

  let listed = null;
  function showList() {
    const mark = (tr) => tr.setAttribute("aria-current", Number(tr.dataset.point) === state.chosen);
    // Rebuilding the rows for a mere choice would lose the focus and the scroll position.
    if (listed === state.within) return byId("list").querySelectorAll("tbody tr").forEach(mark);
    listed = state.within;
    const button = (point) =>
      element(
        "button",
        { type: "button", onclick: () => choose(point) },
        formatNumber(RUN.numbers[point]),
      );
    const columns = [
      { heading: capitalised(RUN.noun), className: "", cell: button },
      {
        heading: "Recommended",
        className: "",
        cell: (point) => (pickAt(point) ? pointTitle(point) : ""),
      },
      ...TERMS.map(({ heading }, objective) => ({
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
    (TERMS[objective].maximized ? value >= limits[objective] : value <= limits[objective]);

  /** A choice that a limit rules out gives way to the most similar point that is left. */
  function applyLimits() {
    state.within = POINTS.filter((point) =>
      TERMS.every((_, objective) => meets(valueOf(point, objective), objective)),
    );
    if (state.within.length && !state.within.includes(state.chosen))
      choose(nearest(state.within, state.chosen));
    else show();
  }

  /** The slider steps through the objective's values, and the field takes any number. */
  function setUpLimit(panel, objective) {
    const [slider, field] = panel.querySelectorAll("input");
    const levels = LEVELS[objective];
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
      field.value = limit === null ? "" : toField(limit, objective);
      setLimit(limit);
    };
    field.onchange = () => setLimit(field.value === "" ? null : fromField(field, objective));
    panel.querySelector("button").onclick = () => {
      if (state.within.length)
        choose(least(state.within, (point) => shortfallOf(point, objective)));
    };
    clear();
    return clear;
  }

  /** With two objectives a value names a point, so the slider moves along the front. */
  function setUpSlide(panel, objective) {
    const slider = panel.querySelector("input");
    const levels = LEVELS[objective];
    slider.max = levels.length - 1;
    slider.oninput = () =>
      choose(POINTS.find((point) => valueOf(point, objective) === levels[slider.value]));
    panel.querySelector(".best-value").textContent = `best ${formatBare(levels[0], objective)}`;
    panel.querySelector(".worst-value").textContent = formatBare(levels.at(-1), objective);
  }

  if (TERMS.length > 2) {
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
  front.onkeydown = (event) => {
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

// Wires the page together: one chosen point, and the sections that show it.

function startChoice() {
  // Where the front is empty, the only solution is the least violating one.
  const state = { chosen: RUN.chosen ?? 0, within: POINTS };
  const view = PLANT ? scheduleView() : solutionView();
  const cards = [...document.querySelectorAll(".card button")];
  const showChooser = byId("front") ? chooser(state, choose) : () => {};

  let shown = null; // the point on show, and its unpacked solution
  let requests = 0;

  /** Unpacking takes a moment, in which the reader may choose again. */
  async function loadChosen() {
    const [request, { chosen }] = [++requests, state];
    byId("chosen").setAttribute("aria-busy", true);
    const solution = await view.load(chosen);
    if (request !== requests) return;
    const isFirst = !shown;
    shown = { chosen, solution };
    showChosen();
    if (isFirst) view.listen(nameOfShown);
    byId("chosen").setAttribute("aria-busy", false);
  }

  function showChosen() {
    if (!shown) return;
    const { chosen, solution } = shown;
    if (RUN.total) {
      const pick = pickAt(chosen);
      const name = `${capitalised(RUN.noun)}${RUN.total > 1 ? ` ${pick?.letter}` : ""}`;
      const title = pick ? `${name}: ${pick.title}` : pointName(chosen);
      byId("chosen-title").textContent = title;
      byId("chosen-values").replaceChildren();
      TERMS.forEach(({ name, label }, objective) => {
        const isInOutcome = byId("outcome") && ["makespan", "late-jobs"].includes(name);
        if (!isInOutcome) addValue(label, formatValue(valueOf(chosen, objective), objective));
      });
    }
    view.show(chosen, solution);
  }

  const nameOfShown = () =>
    RUN.total ? `${RUN.noun} ${RUN.numbers[shown.chosen]}` : "least violating";

  function choose(point) {
    state.chosen = point;
    cards.forEach((card, at) => card.setAttribute("aria-pressed", RUN.picks[at].index === point));
    showChooser();
    loadChosen();
  }

  function layOutFor(printing) {
    medium.printing = printing;
    showChosen();
  }

  choose(state.chosen);
  cards.forEach((card, at) => card.addEventListener("click", () => choose(RUN.picks[at].index)));
  byId("shop")?.addEventListener("change", loadChosen);
  byId("print").onclick = () => print();
  addEventListener("beforeprint", () => layOutFor(true));
  addEventListener("afterprint", () => layOutFor(false));
}

if (byId("chosen")) startChoice();
if (byId("progress")) drawProgress(byId("progress"));

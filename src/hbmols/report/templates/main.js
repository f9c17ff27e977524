// Wires the page together: one chosen point, and the sections that show it.

const byId = (id) => document.getElementById(id);

/** Adds to the line of values under the heading of the chosen point. */
function addValue(label, value) {
  const parts = [element("span", { className: "muted" }, label), " ", element("strong", {}, value)];
  byId("chosen-values").append(element("li", {}, ...parts));
}

function startChoice(front, { schedules, solutions }) {
  // Where the front is empty, the only solution is the least violating one.
  const state = { chosen: front.chosen ?? 0, within: front.points, choose };
  const name = () =>
    front.total ? `${front.noun} ${front.numbers[shown.chosen]}` : "least violating";
  const view = (schedules ? scheduleView : solutionView)(front, schedules ?? solutions, name);
  const cards = [...document.querySelectorAll(".card button")];
  const choosing = byId("front") && chooser(front, state);
  const usual = state.chosen;

  let shown = null; // the point on show, and its unpacked solution
  let requests = 0;

  /** Unpacking takes a moment, in which the reader may choose again. */
  async function loadChosen() {
    const [request, { chosen }] = [++requests, state];
    byId("chosen").setAttribute("aria-busy", true);
    const solution = await view.load(chosen);
    if (request !== requests) return;
    shown = { chosen, solution };
    showChosen();
    byId("chosen").setAttribute("aria-busy", false);
  }

  function showChosen() {
    if (!shown) return;
    const { chosen, solution } = shown;
    if (front.total) {
      const pick = front.pickAt(chosen);
      const name = `${capitalised(front.noun)}${front.total > 1 ? ` ${pick?.letter}` : ""}`;
      const title = pick ? `${name}: ${pick.title}` : front.pointName(chosen);
      byId("chosen-title").textContent = title;
      byId("chosen-values").replaceChildren();
      front.terms.forEach(({ name, label }, objective) => {
        const isInOutcome = byId("outcome") && ["makespan", "late-jobs"].includes(name);
        const value = front.formatValue(front.valueOf(chosen, objective), objective);
        if (!isInOutcome) addValue(label, value);
      });
    }
    view.show(chosen, solution);
  }

  /** Back undoes a choice that is a `step`, which moving a slider is not. */
  function choose(point, step = true) {
    address.set(front.noun, front.numbers[point], step);
    showChoice(point);
  }

  function followAddress() {
    choosing?.followAddress();
    address.follow(byId("shop"));
    const noted = front.numbers.indexOf(Number(address.get(front.noun)));
    showChoice(noted < 0 ? usual : noted);
  }

  function showChoice(point) {
    state.chosen = point;
    cards.forEach((card, at) => card.setAttribute("aria-pressed", front.picks[at].index === point));
    choosing?.show();
    loadChosen();
  }

  function layOutFor(printing) {
    medium.printing = printing;
    showChosen();
  }

  followAddress();
  addEventListener("popstate", followAddress);
  cards.forEach((card, at) => card.addEventListener("click", () => choose(front.picks[at].index)));
  byId("shop")?.addEventListener("change", loadChosen);
  byId("print").onclick = () => print();
  addEventListener("beforeprint", () => layOutFor(true));
  addEventListener("afterprint", () => layOutFor(false));
}

// Following such a link would replace the choices in the address.
for (const link of document.querySelectorAll('a[href^="#"]')) {
  link.onclick = (event) => {
    event.preventDefault();
    Object.assign(byId(link.hash.slice(1)), { tabIndex: -1 }).focus({ preventScroll: true });
    byId(link.hash.slice(1)).scrollIntoView();
  };
}
const FRONT = unpackFront(RUN.front);
if (byId("chosen")) startChoice(FRONT, RUN);
if (byId("progress")) drawProgress(byId("progress"), FRONT, RUN.curves);

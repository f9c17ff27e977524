// Which screen and which plan are on show. Both stand in the address.

/** For each name, { show(plan), ofAnyPlan, needsSchedule, searched() }. Only `show` is required. */
const SCREENS = {};

function currentRef() {
  const ref = address.get("plan");
  return entryOf(ref) || releaseOf(ref) ? ref : "main";
}

function currentScreen() {
  const name = address.get("screen");
  if (Object.hasOwn(SCREENS, name)) return name;
  return server.state.main ? "board" : "data";
}

/** Goes to a screen, as a step that Back undoes. `choices` are further keys of the address. */
function goTo(screen, choices = {}) {
  const changed = Object.entries({ screen, ...choices }).filter(
    ([key, value]) => address.get(key) !== (value === null ? null : String(value)),
  );
  changed.forEach(([key, value], at) => address.set(key, value, at === 0));
  return refresh();
}

function showHeader() {
  const { data, main, scenarios, releases, undo, redo } = server.state;
  byId("new-data").hidden =
    !main || data.accepted || !data.files.length || currentScreen() === "data";
  for (const link of byId("screens").children)
    link.setAttribute("aria-current", link.dataset.screen === currentScreen() && "page");
  const choices = [
    ["main", "Working plan"],
    ...scenarios.map(({ ref, name }) => [ref, `What if: ${shortened(name, 40)}`]),
    ...releases.map(({ ref, name, inForce }) => [
      ref,
      `${inForce ? "In force" : "Released"}: ${shortened(name, 40)}`,
    ]),
  ];
  const isOfOnePlan = SCREENS[currentScreen()].ofAnyPlan;
  setChoices(byId("plan"), choices, currentRef()).hidden =
    !main || !isOfOnePlan || choices.length < 2;
  for (const [id, change] of Object.entries({ undo, redo })) {
    enable(byId(id), change !== null);
    byId(id).title = change ? `${capitalised(id)}: ${change}` : `Nothing to ${id}`;
  }
  const [ref, other] = [currentRef(), byId("other-plan")];
  other.hidden = ref === "main" || !isOfOnePlan;
  if (other.hidden) return;
  other.firstElementChild.textContent = releaseOf(ref)
    ? `This is the release “${releaseOf(ref).name}”. It cannot be changed.`
    : `This is the scenario “${entryOf(ref).name}”. Changes here leave the working plan as it is.`;
}

async function showScreen() {
  const name = currentScreen();
  const screen = SCREENS[name];
  const isEmpty = name !== "data" && !server.state.main;
  const ref = screen.ofAnyPlan ? currentRef() : "main";
  address.set("screen", name); // or the first plan would change the usual screen under the planner
  showHeader();
  showSearch(screen.searched?.() ?? entryOf(ref));
  const plan = name === "data" || isEmpty ? null : await loadPlan(ref);
  if (name !== currentScreen()) return;
  const shown = isEmpty ? "no-data" : screen.needsSchedule && !plan.schedule ? "no-plan" : name;
  for (const one of document.querySelectorAll(".screen")) one.hidden = one.id !== `${shown}-screen`;
  if (isOutdated(document.body, shown)) scrollTo(0, 0);
  document.title = `${byId("screens").querySelector('[aria-current="page"]').textContent} · hbmols`;
  if (shown === name) await screen.show(plan);
}

let [showing, isStale] = [null, false];

/** Shows the latest state. Calls that come meanwhile lead to one more round. */
function refresh() {
  isStale = true;
  showing ??= attempt(async () => {
    await null; // so that `showing` is set before it is cleared
    try {
      while (isStale && server.state) {
        isStale = false;
        await showScreen();
      }
    } finally {
      showing = null;
    }
  });
  return showing;
}

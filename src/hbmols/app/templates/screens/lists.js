// Lists: the work of one machine or person, or of all, on one day or all, to print and to tick off.

// A longer day is printed upright, so that it stays on one page.
const MOST_LANDSCAPE_ROWS = 32;

function showLists(plan) {
  const { schedule, times } = plan;
  const { shop } = schedule;
  const days = daysOf(schedule);
  const dayKey = ({ from }) => isoOf(times, from).slice(0, 10);
  const dayChoices = [...days.map((day) => [dayKey(day), day.name]), ["all", "All days"]];
  const day = days[setChoices(byId("day"), dayChoices, address.get("day")).selectedIndex];
  byId("day").hidden = !days.length;

  const canListAll = day || schedule.job.length <= MOST_PRINTED_STEPS;
  const everyone = canListAll
    ? [["", shop.workers ? "All machines and people" : "All machines"]]
    : [];
  const chosen = setChoices(
    byId("owner"),
    [...everyone, ...asChoices(listOwners(shop))],
    address.get("owner") ?? "",
  );
  const owner = chosen.selectedIndex - everyone.length;
  if (!isOutdated(byId("lists"), plan, owner, day?.from, medium.printing)) return;

  const owners = owner < 0 ? between(0, shop.machines.length + shop.workers) : [owner];
  const name = plan.isRelease ? plan.name : `Draft: ${plan.name}`;
  const mark = ({ row }) =>
    button("Mark", () => askToMark(plan, row), { ariaLabel: `Mark ${stepTitle(schedule, row)}` });
  const progress =
    canMark(plan) && !medium.printing
      ? [{ heading: "Progress", className: "column-mark", cell: mark }]
      : [];
  showWorkLists(byId("lists"), schedule, owners, name, day, progress);
  for (const list of day && medium.printing ? byId("lists").children : []) {
    if (list.querySelectorAll("tbody tr").length <= MOST_LANDSCAPE_ROWS) continue;
    list.classList.add("upright");
    list.querySelector("table").classList.add("crowded");
  }
}

SCREENS.lists = {
  ofAnyPlan: true,
  needsSchedule: true,
  show(plan) {
    const inForce = server.state.releases.find((release) => release.inForce);
    byId("draft").hidden = plan.ref !== "main" || !inForce;
    onPress(byId("to-in-force"), () => goTo("lists", { plan: inForce.ref }));
    // The browser prints as soon as this returns, so it cannot wait for `refresh`.
    onbeforeprint = onafterprint = ({ type }) => {
      if (currentScreen() !== "lists") return;
      medium.printing = type === "beforeprint";
      showLists(plan);
    };
    showLists(plan);
  },
};

for (const id of ["owner", "day"])
  byId(id).onchange = () => goTo("lists", { [id]: byId(id).value });
byId("print").onclick = () => print();

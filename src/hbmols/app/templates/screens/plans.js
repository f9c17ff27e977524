// Plans: what to aim for, the front as it grows, and the chosen plan in brief.

function showAims(plan) {
  const aim = ({ name, best, label, meaning }) => {
    const { node: box, input } = tickField(best ?? label, plan.objectives.includes(name));
    Object.assign(input, { name, disabled: plan.isRelease });
    return Object.assign(box, { title: meaning ?? "" });
  };
  if (isOutdated(byId("aims"), plan.ref, plan.objectives.join(), plan.offered.length))
    fill(byId("aims"), plan.offered.map(aim));
  byId("aims").onchange = ({ target }) => {
    const objectives = [...byId("aims").querySelectorAll(":checked")].map(({ name }) => name);
    attempt(async () => {
      try {
        await send(`plans/${plan.ref}/objectives`, { objectives });
      } catch (refusal) {
        target.checked = !target.checked;
        throw refusal;
      }
    });
  };
}

function pickCard(front, pick, chosen, choose) {
  const reading = ({ label }, objective) => {
    const value = front.formatValue(front.valueOf(pick.index, objective), objective);
    const isBest = front.points.length > 1 && !front.shortfallOf(pick.index, objective);
    return node(
      "span",
      isBest ? "reading best" : "reading",
      node("span", "", label),
      node("span", "number", value),
    );
  };
  const title = node("strong", "title", node("span", "letter", pick.letter), pick.title);
  const card = button(title, () => choose(pick.index), { className: "pick", name: pick.letter });
  card.setAttribute("aria-pressed", pick.index === chosen);
  card.append(...front.terms.map(reading));
  return card;
}

function showFront(entry, { id, front }) {
  const choose = (point) => send(`plans/${entry.ref}/choose`, { front: id, point });
  // A plan that was chosen early in a search may have left the front since.
  const chosen = entry.point === null ? undefined : entry.front === id ? entry.point : front.chosen;
  const axes = ["across", "up"].map((axis, usual) => {
    const choices = front.terms.map(({ name, label }) => [name, label]);
    const names = choices.map(([name]) => name);
    const name = names.includes(address.get(axis)) ? address.get(axis) : names[usual];
    return setChoices(byId(axis), choices, name).selectedIndex;
  });
  const hasChoice = front.points.length > 1 && front.terms.length > 1;
  byId("trade-offs").hidden = !hasChoice;
  if (!isOutdated(byId("front"), front, chosen, ...axes)) return;
  fill(
    byId("picks"),
    front.picks.map((pick) => pickCard(front, pick, chosen, choose)),
  );
  byId("picks-hint").textContent = hasChoice
    ? "None is best at everything. The one that you choose becomes your plan."
    : "There is nothing to trade: no other plan that was found is better at any of your aims.";
  if (!hasChoice) return;
  byId("axes").hidden = front.terms.length < 3;
  byId("position").textContent =
    chosen === undefined
      ? "Better ones than yours were found"
      : `Plan ${chosen + 1} of ${front.points.length}`;
  for (const [way, step] of Object.entries({ previous: -1, next: 1 })) {
    const point = (chosen ?? -1) + step;
    enable(
      onPress(byId(way), () => choose(point)),
      point in front.points,
    );
  }
  const choice = { chosen, within: front.points, choose: (point) => attempt(() => choose(point)) };
  if (!window.Plotly) document.head.append(element("script", {}, byId("plotly").textContent));
  drawFront(byId("front"), front, choice, ...axes);
}

SCREENS.plans = {
  ofAnyPlan: true,
  async show(plan) {
    const [entry, found] = [entryOf(plan.ref), await loadFront(plan.ref)];
    const isSearching = Boolean(entry?.search?.running);
    showAims(plan);
    byId("search-controls").hidden = plan.isRelease;
    byId("seconds").value = searchSeconds();
    enable(
      onPress(byId("start-search"), () => startSearch(plan.ref)),
      !isSearching,
    );
    byId("start-search").textContent = found ? "Search again" : "Search";

    byId("picks-box").hidden = !found?.front.picks.length;
    const hasNoChoice = isSearching && found?.front.points.length === 1;
    byId("no-front").hidden = (Boolean(found) && !hasNoChoice) || plan.isRelease;
    byId("no-front").textContent = isSearching
      ? "Plans to choose from appear here as the search finds them."
      : "Search to get plans to choose from. They keep your pins and your other changes.";
    if (found) showFront(entry, found);
    else byId("trade-offs").hidden = true;

    byId("chosen").hidden = !plan.schedule;
    if (!plan.schedule || !isOutdated(byId("chosen"), plan)) return;
    fill(byId("chosen-outcome"), outcomeTiles(plan));
    byId("plan-notices-box").hidden = !plan.notices.length;
    fill(
      byId("plan-notices"),
      plan.notices.map((text) => node("li", "", text)),
    );
    const open = (job) => goTo("board", { job: plan.schedule.shop.jobs[job.job], step: null });
    showLateJobs(byId("chosen-late"), plan.schedule, 4, open);
  },
};

for (const id of ["seconds", "across", "up"]) {
  byId(id).onchange = () => {
    address.set(id, byId(id).value);
    refresh();
  };
}
byId("front").onkeydown = ({ key }) =>
  byId({ ArrowLeft: "previous", ArrowRight: "next" }[key])?.click();

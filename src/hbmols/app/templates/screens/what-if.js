// What if: scenarios and quotes, each compared with the plan in force.

const QUESTIONS = {
  breakdown: {
    title: "What if something breaks down?",
    form: (plan) => closureForm(plan, plan.machines[0].name),
  },
  shift: { title: "What if we work an extra shift?", form: extraShiftForm },
  person: { title: "What if we had one more person?", form: personForm },
  order: { title: "What if we take a rush order?", form: orderForm },
};

function askWhatIf(plan, { title, form }) {
  const { lead, fields, edit, name } = form(plan);
  const scenario = textField("A name for this scenario", { placeholder: "Named for you if empty" });
  async function submit({ scenario, ...values }) {
    const body = {
      name: scenario || name(values),
      edits: [edit(values)].flat(),
      seconds: searchSeconds(),
    };
    await goTo("what-if", { scenario: (await send("scenarios", body)).ref });
  }
  openForm({ title, lead, fields: { ...fields, scenario }, verb: "Work it out", submit });
}

function askForQuote(plan) {
  const { fields, edit } = orderForm(plan, false);
  async function submit(values) {
    const { ref } = await send("quotes", { order: edit(values), seconds: searchSeconds() });
    await goTo("what-if", { scenario: ref });
  }
  const lead = "You get the earliest date that makes no other job later than promised.";
  openForm({
    title: "When can we promise a new order?",
    lead,
    fields,
    verb: "Find a date",
    submit,
  });
}

/** With its finish and its late jobs, so that the list compares the scenarios. */
function scenarioButton({ ref, name, search }, plan, isChosen) {
  const status = search?.running ? "Searching" : search?.phase === "failed" && "The search failed";
  const pick = button(node("strong", "", name), () => goTo("what-if", { scenario: ref }), {
    name: ref,
  });
  const lines = status ? [status] : plan.schedule ? outcomeInLines(plan) : ["No plan yet"];
  pick.append(...lines.map((line) => node("span", "hint", line)));
  pick.setAttribute("aria-pressed", isChosen);
  return node("li", "", pick);
}

async function showScenarios(scenarios, chosen) {
  const plans = await Promise.all(
    scenarios.map(({ ref, search }) => !search?.running && loadPlan(ref)),
  );
  const listed = JSON.stringify(
    scenarios.map(({ ref, name, search }) => [ref, name, search?.phase]),
  );
  if (isOutdated(byId("scenarios"), listed, chosen.ref, ...plans))
    fill(
      byId("scenarios"),
      scenarios.map((one, at) => scenarioButton(one, plans[at], one === chosen)),
    );
}

function showQuote(entry, found) {
  byId("quote").hidden = !entry.isQuote;
  const isSearching = Boolean(entry.search?.running);
  if (!entry.isQuote || !isOutdated(byId("quote"), found, entry.point, isSearching)) return;
  const { earliest, earlier = [] } = found?.quote ?? {};
  fill(
    byId("promise"),
    earliest
      ? [
          node("span", "muted", isSearching ? "The earliest date so far" : "You can promise"),
          node("strong", "", earliest.text),
          node("span", "muted", "No other job is then later than promised."),
        ]
      : isSearching
        ? "Looking for a date."
        : "No date was found that keeps every other promise. A longer search may find one.",
  );
  const choose = ({ point }) =>
    point === entry.point
      ? node("strong", "", "Shown below")
      : button("Show", () => send(`plans/${entry.ref}/choose`, { front: found.id, point }), {
          name: `offer ${point}`,
        });
  const delayed = ({ late }) => someOf(late.map(({ job, by }) => `${job} (${by})`)) || "None";
  const columns = [
    ["Ready", ({ text }) => text, "column-job"],
    ["What it costs", ({ cost }) => cost || "–"],
    ["Later than promised", delayed],
    ["", choose],
  ];
  if (earlier.length)
    simpleTable(byId("offers"), columns, [earliest, ...earlier].filter(Boolean), 8);
  else
    fill(
      byId("offers"),
      earliest && !isSearching && hint("No earlier date was found, at any cost."),
    );
}

/** Each job's finish in two plans, from the server's comparison. */
function showJobComparison(target, jobs, [before, after]) {
  const finish = (text, isLate) =>
    node("span", isLate ? "worse" : "", text ?? "–", isLate && " · late");
  const change = ({ text, shift }) =>
    node("span", shift > 0 ? "worse" : shift < 0 ? "better" : "muted", text);
  const columns = [
    ["Job", ({ job }) => job, "column-job"],
    [before, (job) => finish(job.before, job.wasLate)],
    [after, (job) => finish(job.after, job.isLate)],
    ["Change", change],
  ];
  simpleTable(target, columns, jobs);
}

const loadComparison = (ref) =>
  loadOnce(
    `${ref}/comparison`,
    [entryOf(ref).key, server.state.main.key, server.state.releases.length].join(),
    () => get(`plans/${ref}/comparison`),
  );

async function showScenario(entry, main) {
  const { ref, name } = entry;
  const [plan, found] = await Promise.all([loadPlan(ref), entry.isQuote ? loadFront(ref) : null]);
  const comparison = plan.schedule && entryOf(ref) && (await loadComparison(ref));
  byId("scenario-name").textContent = name;
  onPress(byId("scenario-open"), () => goTo("board", { plan: ref }));
  onPress(byId("scenario-plans"), () => goTo("plans", { plan: ref }));
  onPress(byId("scenario-delete"), async () => {
    await remove(`scenarios/${ref}`);
    say("note", `“${name}” is deleted. Undo brings it back.`);
  });
  onPress(byId("scenario-adopt"), async () => {
    await send(`scenarios/${ref}/adopt`);
    await goTo("board", { plan: null });
    say("note", `“${name}” is now the working plan. The shop gets it when you release it.`);
  });
  showQuote(entry, found);
  byId("comparison").hidden = !comparison;
  byId("unsearched").hidden = comparison?.with !== "main" || server.state.main.point !== null;
  if (!isOutdated(byId("scenario"), plan, comparison)) return;
  const own = plan.edits.filter(({ text }) => !main.edits.some((edit) => edit.text === text));
  fill(
    byId("scenario-edits"),
    [...own.map(({ text }) => text), ...entry.notices].map((text) => node("li", "", text)),
  );
  if (!comparison) return;
  const other = comparison.with === "main" ? "Working plan" : "Plan in force";
  fill(byId("scenario-outcome"), outcomeTiles(plan));
  byId("compared-with").textContent = `Against the ${other.toLowerCase()}`;
  fill(byId("scenario-cost"), costInFull(comparison.cost));
  showJobComparison(byId("scenario-jobs"), comparison.jobs, [other, "This scenario"]);
}

SCREENS["what-if"] = {
  needsSchedule: true,
  searched: () => chosenScenario(),
  async show(plan) {
    const [{ scenarios }, entry] = [server.state, chosenScenario()];
    for (const [key, question] of Object.entries(QUESTIONS))
      onPress(byId(`if-${key}`), () => askWhatIf(plan, question));
    onPress(byId("if-quote"), () => askForQuote(plan));
    byId("if-shift").hidden = !plan.times.clock;
    byId("no-scenarios").hidden = Boolean(entry);
    byId("scenarios-box").hidden = !entry;
    if (!entry) return;
    await Promise.all([showScenarios(scenarios, entry), showScenario(entry, plan)]);
  },
};

function chosenScenario() {
  const { scenarios } = server.state;
  return scenarios.find(({ ref }) => ref === address.get("scenario")) ?? scenarios.at(-1);
}

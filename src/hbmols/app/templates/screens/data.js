// Data: the files, their open questions, each column's role, and the jobs as they were understood.

const ROLE_NAMES = {
  ...{
    time: "Time",
    "time-per-piece": "Time per piece",
    setup: "Setup time",
    wait: "Wait after it",
  },
  ...{ after: "After these jobs", remaining: "Time remaining", due: "Due date" },
  ...{ release: "Earliest start", ignore: "Not planned with" },
};
const roleName = (role) => ROLE_NAMES[role] ?? capitalised(role.replaceAll("-", " "));
const UNITS = ["seconds", "minutes", "hours", "days"];

const setOptions = (options) => send("data/options", { options });

function fileChip(name) {
  const takeOut = () => remove("data/files", { name });
  return node(
    "li",
    "chip",
    name,
    button("×", takeOut, { className: "close", ariaLabel: `Remove ${name}` }),
  );
}

/** The start as the reader takes it. A day alone would begin at midnight. */
const startOption = (field) => field.read()?.replace("T", " ") ?? null;

function questionForm({ place, text, option, free, choices }) {
  const isStart = option === "start";
  const choiceButton = ({ label, samples, options }) => {
    const pick = button(node("strong", "", capitalised(label || "–")), () => setOptions(options));
    if (samples.length) pick.append(node("span", "hint", shortened(samples.join(", "), 60)));
    return pick;
  };
  const parts = [node("h3", "", text), hint(place)];
  if (!isStart) parts.push(node("div", "answers", choices.map(choiceButton)));
  if (isStart || free) {
    const field = isStart
      ? dateField("The plan starts", choices[0]?.label, true)
      : textField("Or type it");
    const answer = () => setOptions({ [option]: isStart ? startOption(field) : field.read() });
    parts.push(node("div", "bar ends", field.node, button("Use this", answer)));
  }
  return node("div", "question", parts);
}

function columnsTable({ label, part, columns }, roles, at) {
  function roleMenu(column) {
    const { header, letter, role } = column;
    const known = roles.includes(role) ? [] : [["", role ? roleName(role) : "No role"]];
    const menu = element("select", {
      name: `role ${at} ${letter}`,
      ariaLabel: `The role of ${header}`,
    });
    setChoices(menu, [...known, ...roles.map((one) => [one, roleName(one)])], role);
    menu.classList.toggle("unused", !role || role === "ignore");
    menu.onchange = () =>
      menu.value && attempt(() => setOptions({ columns: { [menu.value]: header } }));
    return menu;
  }
  const table = node("div", "");
  simpleTable(
    table,
    [
      ["Column", ({ header, letter }) => header || letter, "column-job"],
      ["Is read as", roleMenu],
      ["First cells", ({ samples }) => shortened(samples.join(" · "), 60)],
      ["Why", ({ evidence }) => evidence ?? "", "muted"],
    ],
    columns,
    40,
  );
  const summary = node(
    "summary",
    "",
    node("strong", "", label),
    part && node("span", "muted", ` · ${part}`),
  );
  return element("details", { open: !at || byId("tables").children[at]?.open }, summary, table);
}

function showCalendar({ start, unit, shifts }) {
  const units = [
    ["", "As the table says"],
    ...asChoices([...new Set([...UNITS, unit ?? UNITS[0]])]),
  ];
  const fields = {
    start: dateField("The plan starts", start),
    unit: choiceField("Plain times count", units, unit),
    shifts: shiftsField("Shifts of machines without their own", shifts, "Around the clock"),
  };
  const save = element("button", { className: "primary", hidden: true }, "Apply");
  const form = byId("calendar");
  fill(
    form,
    node("div", "bar ends", fields.start.node, fields.unit.node),
    fields.shifts.node,
    save,
  );
  form.oninput = () => (save.hidden = false);
  // What was typed counts, also if the planner goes on without pressing Apply.
  form.apply = async () => {
    if (save.hidden) return;
    await setOptions({
      start: startOption(fields.start),
      unit: fields.unit.read(),
      shifts: fields.shifts.read(),
    });
    save.hidden = true;
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    attempt(form.apply, save);
  };
}

async function getPlans() {
  await byId("calendar").apply();
  if (!(await loadData()).ready) return;
  if (!server.state.data.accepted)
    await send("data/accept", { asPlanned: byId("as-planned").checked });
  await startSearch("main");
  await goTo("plans", { plan: null });
}

SCREENS.data = {
  async show() {
    const {
      data: { files, accepted },
      releases,
    } = server.state;
    const data = files.length ? await loadData() : null;
    byId("welcome").hidden = data !== null;
    byId("reading").hidden = data === null;
    byId("folder").textContent = `All work is saved as it happens, in ${server.state.folder}`;
    if (!data) return;
    const { questions, error, notices, ready, options } = data;
    byId("as-planned-box").hidden = !ready || accepted || !releases.length;
    enable(byId("get-plans"), ready);
    byId("data-status").textContent = ready
      ? data.size
      : questions.length
        ? `${formatCount(questions.length, "question")} to answer first`
        : "These files cannot be planned yet";
    if (!isOutdated(byId("reading"), data)) return;
    fill(byId("files"), files.map(fileChip));
    Object.assign(byId("data-error"), { textContent: error, hidden: !error });
    byId("questions-box").hidden = !questions.length;
    fill(byId("questions"), questions.map(questionForm));
    byId("understood").hidden = !ready;
    byId("totals").textContent = data.totals;
    fill(
      byId("first-jobs"),
      data.jobs.map((text) => node("li", "", text)),
    );
    byId("notices-box").hidden = !notices.length;
    fill(
      byId("data-notices"),
      notices.map((text) => node("li", "", text)),
    );
    byId("tables-box").hidden = !data.tables.length;
    fill(
      byId("tables"),
      data.tables.map((table, at) => columnsTable(table, data.roles, at)),
    );
    if (isOutdated(byId("calendar"), options.start, options.unit, options.shifts))
      showCalendar(options);
  },
};

onPress(byId("example"), () => send("data/example"));
onPress(byId("get-plans"), getPlans);

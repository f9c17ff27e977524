// How the files are to be read: open questions, the answers so far, the start and the shifts.

const UNITS = ["seconds", "minutes", "hours", "days"];
const ANSWER_NAMES = {
  dates: "Dates",
  decimal: "Decimal mark",
  sheet: "The sheet with the jobs",
  layout: "Layout",
  machines: "The machines' columns",
  resources: "The table of machines",
  closed: "The table of closures",
};

const setOptions = (options) => send("data/options", { options });

function startField(start, required = false) {
  const field = dateField("The plan starts", start, required);
  return { ...field, read: () => field.read()?.replace("T", " ") ?? null };
}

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
    const field = isStart ? startField(choices[0]?.label, true) : textField("Or type it");
    const answer = () => setOptions({ [option]: field.read() });
    parts.push(node("div", "bar ends", field.node, button("Use this", answer)));
  }
  return node("div", "question", parts);
}

/** Each is { text, options }, with the options that forget it. */
function answersIn({ start, unit, shifts, columns, ...others }) {
  const inWords = (value) => [value].flat().join(", ");
  const answers = Object.entries(others)
    .filter(([option]) => !(option in MENUS))
    .map(([option, value]) => ({
      text: `${ANSWER_NAMES[option] ?? capitalised(option)}: ${inWords(value).replace("-first", " first")}`,
      options: { [option]: null },
    }));
  const role = ([role, headers]) => `${roleName(role)}: ${inWords(headers ?? "") || "none"}`;
  const roles = Array.isArray(columns) ? columns : Object.entries(columns ?? {}).map(role);
  if (roles.length) answers.push({ text: roles.join(" · "), options: { columns: null } });
  return answers;
}

// Settings that only some tables need. The first choice of each leaves it to the reader.
const MENUS = {
  priority: {
    label: "The most urgent priority is",
    choices: [
      [null, "The highest number"],
      ["1-first", "Number 1"],
    ],
    suits: (table) => hasRole(table, "priority"),
  },
  per_piece: {
    label: "Times are for",
    choices: [
      [null, "As the table says"],
      [true, "One piece"],
      [false, "The whole quantity"],
    ],
    suits: (table) => hasRole(table, "quantity"),
  },
  overtaking: {
    label: "The order of the jobs",
    choices: [
      [null, "Can differ by machine"],
      [false, "Is the same on all"],
    ],
    suits: isWide,
  },
};

function menuField({ label, choices }, value) {
  const values = choices.map(([one]) => one);
  const field = choiceField(
    label,
    choices.map(([, text], at) => [at, text]),
    values.indexOf(value),
  );
  return { ...field, read: () => values[field.input.selectedIndex] };
}

function showSettings({ options, tables }) {
  const { start, unit, shifts } = options;
  const menus = Object.keys(MENUS).filter(
    (option) => option in options || tables.some(MENUS[option].suits),
  );
  const form = byId("calendar");
  if (
    !isOutdated(
      form,
      JSON.stringify([start, unit, shifts, menus.map((option) => [option, options[option]])]),
    )
  )
    return;
  const units = asChoices([...new Set([...UNITS, unit ?? UNITS[0]])]);
  const inLine = {
    start: startField(start),
    unit: choiceField("Plain times count", [["", "As the table says"], ...units], unit),
    ...Object.fromEntries(
      menus.map((option) => [option, menuField(MENUS[option], options[option])]),
    ),
  };
  const fields = {
    ...inLine,
    shifts: shiftsField("Shifts of machines without their own", shifts, "Around the clock"),
  };
  const values = () => Object.entries(fields).map(([option, field]) => [option, field.read()]);
  const before = Object.fromEntries(values());
  const save = element("button", { className: "primary", hidden: true }, "Apply");
  fill(
    form,
    node(
      "div",
      "bar ends",
      Object.values(inLine).map((field) => field.node),
    ),
    fields.shifts.node,
    save,
  );
  form.oninput = () => (save.hidden = false);
  // What was typed counts, also if the planner goes on without pressing Apply.
  form.apply = async () => {
    const changed = values().filter(([option, value]) => value !== before[option]);
    if (changed.length) await setOptions(Object.fromEntries(changed));
    save.hidden = true;
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    attempt(form.apply, save);
  };
}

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
  per_piece: "Times are for one piece",
  overtaking: "Jobs can overtake each other",
};

const setOptions = (options) => send("data/options", { options });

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

/** Each is { text, options }, with the options that forget it. */
function answersIn({ start, unit, shifts, priority, columns, ...others }) {
  const inWords = (value) => ({ true: "yes", false: "no" })[value] ?? [value].flat().join(", ");
  const answers = Object.entries(others).map(([option, value]) => ({
    text: `${ANSWER_NAMES[option] ?? capitalised(option)}: ${inWords(value).replace("-first", " first")}`,
    options: { [option]: null },
  }));
  const role = ([role, headers]) => `${roleName(role)}: ${inWords(headers ?? "") || "none"}`;
  const roles = Array.isArray(columns) ? columns : Object.entries(columns ?? {}).map(role);
  if (roles.length) answers.push({ text: roles.join(" · "), options: { columns: null } });
  return answers;
}

function showCalendar({ start, unit, shifts, priority }, hasPriorities) {
  const units = [
    ["", "As the table says"],
    ...asChoices([...new Set([...UNITS, unit ?? UNITS[0]])]),
  ];
  const fields = {
    start: dateField("The plan starts", start),
    unit: choiceField("Plain times count", units, unit),
    shifts: shiftsField("Shifts of machines without their own", shifts, "Around the clock"),
    priority: choiceField(
      "The most urgent priority is",
      [
        ["", "The highest number"],
        ["1-first", "Number 1"],
      ],
      priority,
    ),
  };
  fields.priority.node.hidden = !hasPriorities;
  const save = element("button", { className: "primary", hidden: true }, "Apply");
  const form = byId("calendar");
  fill(
    form,
    node("div", "bar ends", fields.start.node, fields.unit.node, fields.priority.node),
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
      ...(hasPriorities && { priority: fields.priority.read() ?? "highest-first" }),
    });
    save.hidden = true;
  };
  form.onsubmit = (event) => {
    event.preventDefault();
    attempt(form.apply, save);
  };
}

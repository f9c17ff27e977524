// The fields of forms. Each is { node, read() }, most with their `input`.
// `read` gives what the server takes.

const labelled = (label, ...controls) =>
  node("label", "field", node("span", "", label), ...controls);
const grouped = (label, ...controls) =>
  node("fieldset", "field", node("legend", "", label), ...controls);

function textField(label, properties = {}) {
  const input = element("input", { type: "text", autocomplete: "off", ...properties });
  return { node: labelled(label, input), input, read: () => input.value.trim() };
}

function numberField(label, value, properties = {}) {
  const input = element("input", { type: "number", min: 0, step: "any", value, ...properties });
  const read = () => (input.value === "" ? null : input.valueAsNumber);
  return { node: labelled(label, input), input, read };
}

/** The empty value reads as null. */
function choiceField(label, choices, value) {
  const input = setChoices(element("select", {}), choices, value);
  return { node: labelled(label, input), input, read: () => input.value || null };
}

function tickField(label, checked) {
  const input = element("input", { type: "checkbox", checked });
  return { node: node("label", "tick", input, label), input, read: () => input.checked };
}

/** Any number of these names. */
function ticksField(label, names, ticked) {
  const ticks = names.map((name) => tickField(name, ticked.includes(name)));
  const read = () => names.filter((_, at) => ticks[at].read());
  return {
    node: grouped(
      label,
      node(
        "div",
        "bar toggles",
        ticks.map((tick) => tick.node),
      ),
    ),
    read,
  };
}

/** A plan's time as "2027-03-01T06:00". */
const isoOf = (times, time) => times.dateAt(time).toISOString().slice(0, 16);

/** A day with perhaps a time of day, from and to such text. */
function dateField(label, iso, required = false) {
  const [day, clock] = (iso ?? "").split(/[T ]/);
  const [date, time] = [
    { type: "date", value: day, required, max: "9999-12-31", ariaLabel: `${label}: day` },
    { type: "time", value: clock?.slice(0, 5) ?? "", ariaLabel: `${label}: time` },
  ].map((properties) => element("input", properties));
  const read = () => (date.value ? [date.value, time.value].filter(Boolean).join("T") : null);
  return { node: grouped(label, node("div", "bar", date, time)), input: date, read };
}

/** A date where the plan has a clock, and else a number of its unit. */
function momentField(label, times, time, { required = true, isEnd = false } = {}) {
  if (!times.clock) {
    const unit = times.unit ? `, in ${times.unit} from the start` : "";
    return numberField(label + unit, time ?? "", { required });
  }
  if (time === null) return dateField(label, null, required);
  const isMidnight = isEnd && isoOf(times, time).endsWith("T00:00");
  const iso = isMidnight
    ? isoOf(times, time - DAY / times.clock.unit).slice(0, 10)
    : isoOf(times, time);
  return dateField(label, iso, required);
}

const WEEK = [...WEEKDAYS.slice(1), WEEKDAYS[0]];

/** Such as "Mon-Wed, Fri", from whether each day of the week is one. */
function daysInWords(ticked) {
  const firsts = [...WEEK.keys()].filter((day) => ticked[day] && !ticked[day - 1]);
  const run = (first) => {
    const last = [...ticked, false].indexOf(false, first) - 1;
    return last > first ? `${WEEK[first]}-${WEEK[last]}` : WEEK[first];
  };
  return firsts.map(run).join(", ");
}

/** Days to tick and hours, which write the text below them. That can also say more. */
function shiftsField(label, value, whenEmpty) {
  const text = element("input", {
    ...{ type: "text", value: value ?? "", placeholder: whenEmpty ?? "", required: !whenEmpty },
    ...{ autocomplete: "off", ariaLabel: `${label}, in words` },
  });
  const days = WEEK.map((day) => tickField(day, false));
  const [from, to] = [
    { value: "06:00", ariaLabel: `${label}: from` },
    { value: "22:00", ariaLabel: `${label}: to` },
  ].map((properties) => element("input", { type: "time", ...properties }));

  function followText() {
    const [, runs, ...hours] = /^([A-Za-z, -]+) (\d\d:\d\d)-(\d\d:\d\d)$/.exec(text.value) ?? [];
    const ranges = (runs ?? "")
      .split(/, */)
      .map((run) => run.split("-").map((day) => WEEK.indexOf(day)));
    days.forEach(({ input }, day) => {
      input.checked = ranges.some(
        (range) => range[0] >= 0 && range[0] <= day && day <= range.at(-1),
      );
    });
    if (runs) [from.value, to.value] = hours.map((hour) => hour.replace("24:", "00:"));
  }
  const picker = node(
    "div",
    "bar",
    node(
      "span",
      "days",
      days.map((day) => day.node),
    ),
    node("span", "bar", from, "to", to),
  );
  picker.oninput = () => {
    const named = daysInWords(days.map((day) => day.read()));
    text.value = named && `${named} ${from.value}-${to.value === "00:00" ? "24:00" : to.value}`;
  };
  text.oninput = followText;
  followText();
  const more = hint("Or type them, such as Mon-Fri 07:00-12:00, 12:30-16:00; Sat 07:00-12:00.");
  return { node: grouped(label, picker, text, more), read: () => text.value.trim() || null };
}

// Small builders for the board's screens.

const byId = (id) => document.getElementById(id);

/** An element with a class. Children that are false, null or empty are left out. */
const node = (tag, className, ...children) =>
  element(tag, { className }, ...children.flat().filter(Boolean));
const hint = (text) => node("p", "hint", text);

/** A button whose action may wait for the server, and be refused. */
function button(text, action, properties = {}) {
  return onPress(element("button", { type: "button", ...properties }, text), action);
}

function onPress(target, action) {
  target.onclick = () => isEnabled(target) && attempt(action, target);
  return target;
}

// Unlike `disabled`, this leaves the focus where it is.
const enable = (target, enabled) => target.setAttribute("aria-disabled", !enabled);
const isEnabled = (target) => target.getAttribute("aria-disabled") !== "true";

/** Replaces the children. The focus passes to the new control with the old one's `name`. */
function fill(target, ...children) {
  const name = target.contains(document.activeElement) && document.activeElement.name;
  target.replaceChildren(...children.flat().filter(Boolean));
  if (name) target.querySelector(`[name="${CSS.escape(name)}"]`)?.focus({ preventScroll: true });
}

/** Gives a menu these pairs of a value and a text, and chooses `value` or else the first. */
function setChoices(menu, choices, value) {
  const listed = JSON.stringify(choices);
  // Replacing the options would close a menu that is open.
  if (menu.listed !== listed)
    menu.replaceChildren(...choices.map(([value, text]) => new Option(text, value)));
  menu.listed = listed;
  menu.value = value;
  if (menu.selectedIndex < 0) menu.selectedIndex = 0;
  return menu;
}

const asChoices = (names) => names.map((name) => [name, name]);

/** Whether `target` is yet to be drawn from these things. It then counts as drawn. */
function isOutdated(target, ...things) {
  const isSame = target.drawnFrom?.every((thing, at) => thing === things[at]);
  target.drawnFrom = things;
  return !isSame;
}

/** What a change gains and loses. */
const changeList = (changes) =>
  node(
    "ul",
    "changes",
    changes.map(({ text, better }) => node("li", better ? "better" : "worse", text)),
  );

/** A table of rows. A column is [heading, cell(row), className]. */
function simpleTable(target, columns, rows, first = 25, decorate = undefined) {
  const full = columns.map(([heading, cell, className = ""]) => ({ heading, cell, className }));
  showTable(target, full, rows, first, decorate);
}

/** Such as "Mon 1 Mar 2027 06:00", from the server's "2027-03-01T06:00". */
function formatMoment(iso) {
  const date = new Date(`${iso.slice(0, 16).replace(" ", "T")}Z`);
  return `${formatDay(date)} ${date.getUTCFullYear()} ${formatClock(date)}`;
}

/** A list of { text }, each with a button if there is a way to `takeBack`. */
function showRemovable(target, items, takeBack, whenEmpty = "") {
  const line = (item) => {
    const away =
      takeBack && button("Remove", () => takeBack(item), { ariaLabel: `Remove: ${item.text}` });
    return node("li", "", node("span", "", item.text), away);
  };
  fill(target, items.length ? node("ul", "lines", items.map(line)) : hint(whenEmpty));
}

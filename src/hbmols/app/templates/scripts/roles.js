// The columns of a table that was read, each with a menu for its role.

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
// Their columns have roles of their own, and can only be left out.
const SIDE_TABLES = ["machines", "calendars", "closures", "changeovers", "people", "tools"];

const hasRole = ({ columns }, role) => columns.some((column) => column.role === role);

/** Whether it has a row for each job, and a column of times for each machine. */
const isWide = (table) =>
  table.part === "jobs" && hasRole(table, "time") && !hasRole(table, "machine");

/** The options that give a column a role. A wide table's columns of times are named as a list. */
function optionsForRole(table, column, role) {
  const name = ({ header, letter }) => header || letter;
  const isTime = (one) => one === column || one.role === "time";
  const machines = table.columns.filter(isTime).map(name);
  return isWide(table) && role === "time" ? { machines } : { columns: { [role]: name(column) } };
}

function columnsTable(table, roles, at) {
  const { label, part, columns } = table;
  function roleMenu(column) {
    const { header, letter, role } = column;
    const offered = SIDE_TABLES.includes(part) ? ["ignore"] : roles;
    const known = offered.includes(role) ? [] : [["", role ? roleName(role) : "No role"]];
    const menu = element("select", {
      name: `role ${at} ${letter}`,
      ariaLabel: `The role of ${header}`,
    });
    const choices = [...known, ...offered.map((one) => [one, roleName(one)])];
    setChoices(menu, choices, role);
    menu.classList.toggle("unused", !role || role === "ignore");
    menu.onchange = async () => {
      if (menu.value) await attempt(() => setOptions(optionsForRole(table, column, menu.value)));
      setChoices(menu, choices, role); // it is still there only if the role was refused
    };
    return menu;
  }
  const listing = node("div", "");
  simpleTable(
    listing,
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
  return element("details", { open: !at || byId("tables").children[at]?.open }, summary, listing);
}

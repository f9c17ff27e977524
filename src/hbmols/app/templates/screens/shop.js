// Shop: the machines' shifts, the people, and the changes that were made on the board.

SCREENS.shop = {
  ofAnyPlan: true,
  show(plan) {
    if (!isOutdated(byId("shop-screen"), plan)) return;
    const hasClock = Boolean(plan.times.clock);
    const action = (text, title, form, name = text) =>
      plan.isRelease
        ? ""
        : button(text, () => openEdit(plan, title, form()), { name, ariaLabel: name });
    const buttons = (...all) => node("span", "bar row-actions", all);
    const closure = (name, text) =>
      action(text, "A closure or breakdown", () => closureForm(plan, name), `${text}: ${name}`);

    byId("no-clock").hidden = hasClock;
    fill(
      byId("shop-actions"),
      hasClock && action("Shifts of all machines", "Shifts", () => shiftsForm(plan)),
      hasClock && action("Add an extra shift", "An extra shift", () => extraShiftForm(plan)),
      action("Add a closure", "A closure or breakdown", () => closureForm(plan)),
    );
    const machineActions = (machine) =>
      buttons(
        hasClock &&
          action(
            "Shifts",
            "Shifts",
            () => shiftsForm(plan, machine, machine.name),
            `Shifts: ${machine.name}`,
          ),
        closure(machine.name, "Out of use"),
      );
    simpleTable(
      byId("shop-machines"),
      [
        ["Machine", ({ name }) => name, "column-job"],
        ["Shifts", ({ shifts }) => shifts ?? "Around the clock"],
        ["", machineActions],
      ],
      plan.machines,
    );

    fill(
      byId("people-actions"),
      action("Add a person", "A person or a crew", () => personForm(plan)),
    );
    const personActions = (person) =>
      buttons(
        action(
          "Change",
          "A person or a crew",
          () => personForm(plan, person),
          `Change: ${[person.name, person.shifts].filter(Boolean).join(", ")}`,
        ),
        closure(person.name, "Away"),
      );
    simpleTable(
      byId("shop-people"),
      [
        ["Name", ({ name }) => name, "column-job"],
        ["Count", ({ count }) => formatNumber(count), "number"],
        ["Shifts", ({ shifts }) => shifts ?? (hasClock ? "The usual shifts" : "–")],
        ["Skills", ({ skills }) => skills.join(", ") || "–"],
        ["", personActions],
      ],
      plan.people.toSorted((a, b) => a.name.localeCompare(b.name)),
    );
    if (!plan.people.length)
      fill(byId("shop-people"), hint("This shop is planned without people."));

    const takeBack = async ({ index, text }) =>
      sayCost(await remove(`plans/${plan.ref}/edits/${index}`), `Removed: ${text}`);
    showRemovable(byId("edits"), plan.edits, !plan.isRelease && takeBack, "None so far.");
  },
};

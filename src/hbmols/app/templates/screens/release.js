// Release: puts the working plan in force, goes on to the next day, and keeps earlier releases.

const DOWNLOADS = { xlsx: "Workbook", csv: "CSV for the ERP", html: "Page to mail" };
const USUAL_FREEZE_HOURS = 8;

const downloadLinks = (ref) =>
  Object.entries(DOWNLOADS).map(([kind, text]) =>
    element("a", { className: "button", href: downloadAddress(ref, kind), download: "" }, text),
  );

function freezeField({ unit, freezeHours, inForce }) {
  const usual = inForce ? (freezeHours ?? 0) : unit ? USUAL_FREEZE_HOURS : 0;
  const label = `Frozen window from the start${unit ? ", in hours" : ""}`;
  const field = numberField(label, usual, { required: true });
  field.node.append(
    hint("Steps that start in it keep their machine, order and people, and cannot be moved."),
  );
  return field;
}

function askToFreeze(plan) {
  openForm({
    title: "The frozen window",
    fields: { freezeHours: freezeField(plan) },
    verb: "Save",
    submit: (values) => send("plans/main/freeze", values),
  });
}

function askToRelease(plan) {
  const freezeHours = !plan.isLine && freezeField(plan);
  openForm({
    title: "Release the working plan",
    lead: "It becomes the plan in force. Later plans start from it, and are compared with it.",
    fields: { name: textField("Name", { placeholder: "Named for you if empty" }), freezeHours },
    verb: "Release",
    async submit(values) {
      await send("release", { freezeHours: 0, ...values, key: plan.key });
      say("note", "Released. This is now the plan in force.");
    },
  });
}

function askForNextDay({ times }) {
  openForm({
    title: "Go on to the next day",
    lead: "The working plan then starts at that moment, and is searched again. If you have a new export, drop it on the board instead.",
    fields: {
      start: momentField("The new start", times, DAY / times.clock.unit),
      asPlanned: tickField(
        "Work went as planned until then (you can mark exceptions afterwards)",
        true,
      ),
    },
    verb: "Go on",
    async submit(values) {
      await send("next-day", values);
      await searchWorkingPlan();
    },
  });
}

function showReleases(releases) {
  const actions = ({ ref, name }) =>
    node(
      "span",
      "bar row-actions",
      button("Open", () => goTo("board", { plan: ref }), { ariaLabel: `Open ${name}` }),
      button("Lists", () => goTo("lists", { plan: ref }), { ariaLabel: `Lists of ${name}` }),
    );
  const columns = [
    [
      "Release",
      ({ name, inForce }) => node("span", "", name, inForce && node("span", "badge", "In force")),
      "column-job",
    ],
    ["Starts", ({ start }) => (start ? formatMoment(start) : "–")],
    ["Released", ({ made }) => formatMoment(made)],
    ["", actions],
  ];
  simpleTable(
    byId("releases"),
    columns,
    releases.toSorted((a, b) => b.made.localeCompare(a.made) || b.inForce - a.inForce),
    10,
  );
}

SCREENS.release = {
  needsSchedule: true,
  async show(plan) {
    const { releases } = server.state;
    const inForce = releases.find((release) => release.inForce);
    const [released, comparison] = inForce
      ? await Promise.all([loadPlan(inForce.ref), loadComparison("main")])
      : [];
    if (!isOutdated(byId("release-screen"), plan, released, comparison)) return;
    fill(byId("working-outcome"), outcomeTiles(plan));
    fill(
      byId("working-cost"),
      comparison && [node("h3", "", "Against the plan in force"), ...costInFull(comparison.cost)],
    );
    fill(byId("working-downloads"), downloadLinks("main"));
    onPress(byId("release"), () => askToRelease(plan));

    byId("none-in-force").hidden = Boolean(inForce);
    byId("in-force").hidden = byId("releases-box").hidden = !inForce;
    byId("marks-box").hidden = !inForce && !plan.marks.length;
    const takeBack = ({ index }) => remove(`marks/${index}`);
    showRemovable(
      byId("marks"),
      plan.marks,
      takeBack,
      "None is marked. Mark steps under Lists, or on the board.",
    );
    if (!inForce) return;
    const frozen = plan.freeze
      ? `Frozen until ${plan.times.spell(plan.freeze, "end")}.`
      : "Nothing is frozen.";
    const change = button("Change", () => askToFreeze(plan), {
      className: "link",
      ariaLabel: "Change the frozen window",
    });
    fill(byId("in-force-name"), `${inForce.name}. `, !plan.isLine && [`${frozen} `, change]);
    fill(byId("in-force-outcome"), outcomeTiles(released));
    fill(byId("in-force-downloads"), downloadLinks(inForce.ref));
    onPress(byId("in-force-lists"), () => goTo("lists", { plan: inForce.ref }));
    onPress(byId("next-day"), () => askForNextDay(plan)).hidden = !plan.times.clock;
    showReleases(releases);
  },
};

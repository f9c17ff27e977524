// The forms that describe a change to a shop. Each gives { fields, edit(values), name(values) },
// for the shop's own screen and for scenarios alike. `edit` gives one edit, or a list.

const machineNames = (plan) => plan.machines.map(({ name }) => name);
const peopleNames = (plan) => [...new Set(plan.people.map(({ name }) => name))];

function closureForm(plan, resource = "") {
  const { times } = plan;
  const names = [...machineNames(plan), ...peopleNames(plan), ...plan.tools];
  const [from, to] = ["From", "Until"].map((label) =>
    times.clock
      ? dateField(label, isoOf(times, 0).slice(0, 10), true)
      : momentField(label, times, null),
  );
  from.input.onchange = () => {
    if (!(to.input.valueAsNumber >= from.input.valueAsNumber)) to.input.value = from.input.value;
  };
  return {
    lead: times.clock && "A day without a time is that whole day.",
    fields: {
      resource: choiceField(
        "What stands still",
        [["", "The whole shop"], ...asChoices(names)],
        resource,
      ),
      from,
      to,
    },
    edit: (values) => ({ kind: "closure", ...values }),
    name: ({ resource }) => (resource ? `${resource} is out` : "The shop is closed"),
  };
}

function extraShiftForm(plan) {
  const names = [...machineNames(plan), ...peopleNames(plan)];
  return {
    lead: "It comes on top of the usual shifts, in every week of the plan.",
    fields: {
      shifts: shiftsField("The extra shift", "Sat 06:00-14:00"),
      resource: choiceField("For", [["", "All machines and people"], ...asChoices(names)]),
    },
    edit: ({ shifts, resource }) => ({
      kind: "extra-shift",
      shifts,
      resources: resource ? [resource] : [],
    }),
    name: ({ shifts, resource }) => `Extra shift ${shifts}${resource ? ` for ${resource}` : ""}`,
  };
}

function shiftsForm(plan, machine = plan.machines[0], resource = "") {
  return {
    fields: {
      resource: choiceField(
        "For",
        [["", "All machines"], ...asChoices(machineNames(plan))],
        resource,
      ),
      shifts: shiftsField("Shifts", machine?.shifts, "Around the clock"),
    },
    edit: ({ shifts, resource }) => ({
      kind: "shifts",
      shifts,
      resources: resource ? [resource] : [],
    }),
  };
}

/** Adds a person or more of a crew, or with `person` changes that entry. */
function personForm(plan, person = null) {
  const crews = peopleNames(plan).map((name) => [name, `More like ${name}`]);
  const known = [...new Set(plan.people.flatMap((one) => one.skills))];
  const fields = {
    crew:
      !person &&
      crews.length > 0 &&
      choiceField("Who", [...crews, ["", "Someone new"]], crews[0][0]),
    name: textField("Name", {
      value: person?.name ?? "",
      readOnly: person !== null,
      required: true,
    }),
    skills: known.length > 0 && ticksField("Skills", known, person?.skills ?? []),
    count: numberField("How many", person?.count ?? 1, { min: 1, step: 1, required: true }),
    shifts: plan.times.clock && shiftsField("Shifts", person?.shifts, "The usual shifts"),
  };
  if (fields.crew) {
    fields.crew.input.onchange = () => {
      const isCrew = fields.crew.read() !== null;
      fields.name.input.disabled = isCrew;
      for (const field of [fields.name, fields.skills]) if (field) field.node.hidden = isCrew;
    };
    fields.crew.input.onchange();
  }
  return {
    lead:
      !crews.length &&
      "People count only for steps that name them, in a column such as Operator or Skill.",
    fields,
    edit({ crew, name, skills = [], ...values }) {
      if (crew) return { kind: "person", ...values, name: crew };
      // Replacing takes all entries of a name, such as the crew's other shift.
      const kept = plan.people.filter((one) => one !== person && one.name === person?.name);
      const changed = { ...values, name, skills, replace: person !== null };
      return [changed, ...kept].map((one) => ({ kind: "person", ...one }));
    },
    name: ({ crew, name, count }) => (crew ? `${count} more like ${crew}` : `With ${name}`),
  };
}

/** A route as that of a known job, or step by step. */
function routeField(plan) {
  const jobs = plan.schedule?.shop.jobs ?? [];
  const like = choiceField("The same steps as", asChoices(jobs));
  const factor = numberField("Its times, multiplied by", 1, { required: true, min: 0.001 });
  const [steps, list] = [[], node("div", "")];
  function addStep() {
    const machine = choiceField(`Step ${steps.length + 1} on`, asChoices(machineNames(plan)));
    const time = numberField(`Takes${plan.unit ? `, in ${plan.unit}` : ""}`, "", {
      required: !steps.length,
    });
    steps.push({ machine, time });
    list.append(node("div", "pair", machine.node, time.node));
  }
  addStep();
  const ways = {
    like: node("fieldset", "pair", like.node, factor.node),
    steps: node("fieldset", "", list, button("Add a step", addStep)),
  };
  const way = choiceField("Route", [
    ["like", "Like a job that you have"],
    ["steps", "Step by step"],
  ]);
  way.input.onchange = () => {
    for (const [key, part] of Object.entries(ways))
      part.hidden = part.disabled = key !== way.read();
  };
  way.input.onchange();
  const typed = () =>
    steps
      .map(({ machine, time }) => ({ machines: [machine.read()], time: time.read() }))
      .filter(({ time }) => time !== null);
  return {
    node: node("div", "", way.node, ways.like, ways.steps),
    read: () =>
      way.read() === "like" ? { like: like.read(), factor: factor.read() } : { steps: typed() },
  };
}

/** A quote asks for no due date, since it gives one. */
function orderForm(plan, hasDueDate = true) {
  return {
    fields: {
      name: textField("The order's name", {
        value: hasDueDate ? "Rush order" : "Enquiry",
        required: true,
      }),
      route: routeField(plan),
      due: hasDueDate && momentField("Due", plan.times, null, { required: false }),
      release: momentField("Can start, if not at once", plan.times, null, { required: false }),
    },
    edit: ({ route, ...values }) => ({ kind: "order", ...values, ...route }),
    name: ({ name }) => name,
  };
}

/** Opens a form whose edit goes into this plan, and then says what it cost. */
function openEdit(plan, title, { lead, fields, edit }) {
  async function submit(values) {
    sayCost(await send(`plans/${plan.ref}/edits`, { edits: [edit(values)].flat() }));
  }
  openForm({ title, lead, fields, verb: "Save", submit });
}

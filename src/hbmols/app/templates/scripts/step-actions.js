// What a planner does to one step or one job. The server works out what follows.

const stepTitle = (schedule, row) =>
  `${jobTitle(schedule.shop, schedule.jobs[schedule.job[row]])}, step ${operationValue(schedule, row, "step")}`;

/** { machines, fixed }: where a step can go, or why it cannot move. */
const loadStepChoices = ({ ref, schedule }, row) =>
  get(`plans/${ref}/step?${new URLSearchParams(namedStep(schedule, row))}`);

async function moveStep(plan, row, start, machine, snap = false) {
  const body = { ...namedStep(plan.schedule, row), start, machine, snap };
  sayCost(await send(`plans/${plan.ref}/move`, body));
}

/** As `moveStep`, but a start that is too early gets an offer of the earliest. */
async function moveOrOffer(plan, row, start, machine) {
  try {
    await moveStep(plan, row, start, machine);
  } catch (refusal) {
    const earliest = refusal.answer?.earliest;
    const isThere =
      earliest === plan.schedule.start[row] &&
      machine === operationValue(plan.schedule, row, "machine");
    if (earliest === undefined || isThere) throw refusal;
    const offer = `Move it to ${plan.times.spell(earliest, "start")}`;
    say(
      "refusal",
      refusal.message,
      button(offer, () => moveStep(plan, row, earliest, machine, true)),
    );
  }
}

async function askToMove(plan, row) {
  const { schedule, times } = plan;
  const { machines, fixed } = await loadStepChoices(plan, row);
  if (fixed) return say("refusal", fixed);
  openForm({
    title: `Move ${stepTitle(schedule, row)}`,
    lead: plan.isLine
      ? "On a line, the whole job changes its place in the order."
      : "It is pinned there, and the steps after it follow.",
    fields: {
      start: momentField("Start", times, schedule.start[row]),
      machine:
        machines.length > 1 &&
        choiceField("Machine", asChoices(machines), operationValue(schedule, row, "machine")),
    },
    verb: "Move",
    submit: ({ start, machine = null }) => moveStep(plan, row, start, machine),
  });
}

async function togglePin(plan, row) {
  const pinned = !plan.pinned.has(stepOf(plan.schedule, row));
  const answer = await send(`plans/${plan.ref}/pin`, { ...namedStep(plan.schedule, row), pinned });
  if (answer.cost?.moved) sayCost(answer);
  else
    say(
      "note",
      `${stepTitle(plan.schedule, row)} is ${pinned ? "pinned: searches leave it there" : "free again"}.`,
    );
}

/** Marks always go into the working plan, also from a release's list. */
function askToMark(plan, row) {
  const statuses = [
    ["done", "Done"],
    ["running", "Running"],
    ["waiting", "Not started"],
  ];
  const status = choiceField("It is", statuses);
  const remaining = numberField(`Time still needed${plan.unit ? `, in ${plan.unit}` : ""}`, "", {
    placeholder: "All of it",
  });
  status.input.onchange = () => (remaining.node.hidden = status.read() !== "running");
  status.input.onchange();
  openForm({
    title: stepTitle(plan.schedule, row),
    lead: "Say how it stands when the working plan starts. A step that is done leaves that plan, and one that is running comes first on its machine.",
    fields: { status, remaining },
    verb: "Mark",
    async submit({ status, remaining }) {
      const mark = { ...namedStep(plan.schedule, row), status, of: plan.ref };
      sayCost(await send("marks", { ...mark, remaining: status === "running" ? remaining : null }));
    },
  });
}

const canMark = ({ ref, inForce }) => Boolean(ref === "main" ? inForce : releaseOf(ref)?.inForce);

function askForDueDate(plan, job) {
  const name = plan.schedule.shop.jobs[job.job];
  openEdit(plan, `The due date of ${name}`, {
    lead: `Leave it empty for none.${plan.times.clock ? " A day without a time means the end of that day." : ""}`,
    fields: { due: momentField("Due", plan.times, job.due, { required: false, isEnd: true }) },
    edit: ({ due }) => ({ kind: "due", job: name, due }),
  });
}

function askForPriority(plan, job) {
  const name = plan.schedule.shop.jobs[job.job];
  const counts = plan.objectives.some((objective) => objective.startsWith("weighted"));
  openEdit(plan, `The priority of ${name}`, {
    lead: `With 3, an hour of its delay counts as much as 3 hours of a job with 1.${counts ? "" : " For the search to heed it, choose a weighted aim under Plans."}`,
    fields: { weight: numberField("Priority", job.weight, { required: true }) },
    edit: ({ weight }) => ({ kind: "weight", job: name, weight }),
  });
}

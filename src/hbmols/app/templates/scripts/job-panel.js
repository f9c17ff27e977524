// One job beside the chart: when it ends and why, step by step, and what can be done about it.

/** What holds it back most, and whether it could be on time. */
function verdict(schedule, job) {
  const { earliest, scale, hasResources } = schedule.shop;
  const couldBeOnTime = job.late && earliest[job.job] / scale <= job.due && !hasResources;
  const bound = earliestInWords(schedule, job) + (couldBeOnTime ? ", and be on time" : "");
  return [reasonForDelay(schedule, job), bound].filter(Boolean);
}

function stepActions(plan, row) {
  const isPinned = plan.pinned.has(stepOf(plan.schedule, row));
  return node(
    "div",
    "bar",
    !plan.isRelease && button("Move", () => askToMove(plan, row), { name: "move" }),
    !plan.isRelease &&
      !plan.isLine &&
      button(isPinned ? "Unpin" : "Pin", () => togglePin(plan, row), { name: "pin" }),
    canMark(plan) && button("Running or done", () => askToMark(plan, row), { name: "mark" }),
  );
}

function stepInChain(plan, row, isChosen, choose) {
  const { schedule, times } = plan;
  const read = (key) => operationValue(schedule, row, key);
  const waits = waitsBefore(schedule, row).map(({ time, cause, against }) =>
    node("p", against ? "wait worse" : "wait muted", `Waits ${times.spell(time, "work")} ${cause}`),
  );
  const badges = ["pinned", "frozen", "running"]
    .filter((kind) => plan[kind].has(stepOf(schedule, row)))
    .map((kind) => node("span", "badge", capitalised(kind)));
  const title = node(
    "span",
    "",
    node("strong", "", `${read("step")} · ${read("machine")}`),
    badges,
  );
  const pick = button(
    node("span", "reading", title, node("span", "muted", times.spell(read("work"), "work"))),
    () => choose(row),
    {
      name: `step ${schedule.step[row]}`,
    },
  );
  const end = times.clock
    ? besideStart(times, read("start"), read("end"), "end")
    : times.spell(read("end"), "end");
  const uses = [read("people"), read("tools")].filter(Boolean).join("; ");
  pick.append(
    ...[`${times.spell(read("start"), "start")} to ${end}`, uses]
      .filter(Boolean)
      .map((text) => node("span", "hint", text)),
  );
  pick.setAttribute("aria-pressed", isChosen);
  return node("li", "", waits, pick, isChosen && stepActions(plan, row));
}

/** `chosen` is one of the job's operations, or undefined. `choose(row)` hears of another. */
function jobDetails(plan, job, chosen, choose) {
  const { schedule, times } = plan;
  const { shop } = schedule;
  const family = shop.families[shop.family[job.job]];
  const notes = shop.columns.jobs
    .filter(({ key }) => key.startsWith("carried"))
    .map(({ key, label }) => [label, jobValue(schedule, job, key)]);
  const changeable = (text, name, ask) =>
    node(
      "span",
      "reading",
      node("span", "", text),
      !plan.isRelease &&
        button("Change", () => ask(plan, job), { name, ariaLabel: name, className: "link" }),
    );
  const facts = [
    ["Finishes", times.spell(job.finish, "end")],
    [
      "Due",
      changeable(
        job.due === null ? "None" : times.spell(job.due, "end"),
        "Change the due date",
        askForDueDate,
      ),
    ],
    ["Priority", changeable(formatNumber(job.weight), "Change the priority", askForPriority)],
    ["Family", family],
    ...notes,
  ].filter(([, value]) => value);
  const rows = [...job.rows].filter((row) => !onlyPasses(schedule, row));
  const wait = lastWait(schedule, job);
  const status = job.late
    ? `${times.spell(job.late, "elapsed")} late`
    : job.due !== null && "On time";
  const reasons = verdict(schedule, job)
    .map((text) => `${text}.`)
    .join(" ");
  return [
    (status || reasons) &&
      node(
        "p",
        job.late ? "verdict is-late" : "verdict",
        status && node("strong", "", status),
        reasons,
      ),
    node(
      "dl",
      "facts",
      facts.flatMap(([name, value]) => [node("dt", "", name), node("dd", "", value)]),
    ),
    node("h3", "", "Why it ends then"),
    node(
      "ol",
      "job-list chain",
      rows.map((row) => stepInChain(plan, row, row === chosen, choose)),
    ),
    wait > 0 &&
      node("p", "wait muted", `Waits ${times.spell(wait, "elapsed")} after its last step`),
  ];
}

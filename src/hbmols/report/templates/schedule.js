// The chosen schedule of a shop: its outcome, its chart, one job's path, its jobs and work lists.

const FIRST_JOBS = 25;
const FIRST_CHANGES = 10;
const MOST_FOUND = 8;

/** `show(point, await load(point))` fills the section. `name()` names the point on show. */
function scheduleView(front, { shops, plans }, name) {
  const { times } = front;
  const chart = ganttChart(byId("gantt"), select);
  const unpacked = [];
  let schedule, days;
  let selected = null; // the job whose path is shown

  async function load(point) {
    const at = byId("shop")?.selectedIndex ?? 0;
    const shop = await (unpacked[at] ??= unpackShop(shops[at], times));
    const { schedules, changes } = plans[point];
    const differences = changes && (await unpackJson(changes));
    return { ...(await unpackSchedule(shop, schedules[at])), ...differences };
  }

  function show(point, loaded) {
    const isNewShop = loaded.shop !== schedule?.shop;
    schedule = loaded;
    if (isNewShop) setUpShop(schedule.shop);
    followAddress();
    const { outcome, comparisons } = plans[point];
    if (outcome) {
      const { finishes, late, worst } = outcome;
      byId("outcome").replaceChildren(
        element("strong", {}, late ? `${finishes} · ${late}` : finishes),
        worst && ` Worst: ${worst}`,
      );
    } else if (
      schedule.shop.hasDueDates &&
      !front.terms.some((term) => term.name === "late-jobs")
    ) {
      const late = schedule.jobs.filter((job) => job.late).length;
      addValue("Late jobs", `${formatNumber(late)} of ${formatNumber(schedule.jobs.length)}`);
    }
    if (byId("shop")) addValue("Shown:", byId("shop").value.toLowerCase());
    byId("comparison").replaceChildren(...comparisons.map((line) => element("div", {}, line)));
    document.body.dataset.printed = medium.printing ? byId("printed").value : "";
    showChart();
    showPath();
    showChanges();
    showJobs();
    showLoadTable();
    showLists();
  }

  function setUpShop(shop) {
    const options = (names) => names.map((name) => new Option(name, name));
    const colourings = [shop.hasDueDates && "lateness", "job", shop.families.length && "family"];
    if (schedule.changed) colourings.push("change");
    byId("rows").replaceChildren(...options(rowChoices(shop)));
    byId("colouring").replaceChildren(...options(colourings.filter(Boolean)));
    byId("machine").replaceChildren(...options(listOwners(shop)));
    if (schedule.job.length <= MOST_PRINTED_STEPS)
      byId("machine").add(new Option(shop.resources.length ? "All lists" : "All machines"));
    if (schedule.job.length > MOST_PRINTED_STEPS) {
      for (const option of byId("printed").options)
        option.disabled = ["all", "lists"].includes(option.value);
      byId("printed").value = "chart";
    }
  }

  function followAddress() {
    days = daysOf(schedule);
    // A day that the address names stays on offer in a plan that ends sooner.
    const noted = Number(address.get("day"));
    if (noted > days.length && times.clock)
      days = daysOf({ ...schedule, finish: ((noted - 1) * DAY + 1) / times.clock.unit });
    byId("day").replaceChildren(
      ...["All days", ...days.map((day) => day.name)].map((one) => new Option(one)),
    );
    byId("day").hidden = days.length < 2;
    for (const id of ["rows", "colouring", "job-order", "machine", "day"]) address.follow(byId(id));
    const job = schedule.shop.jobs.indexOf(address.get("job"));
    if ((job < 0 ? null : job) !== selected) note(job < 0 ? null : job);
    showFound();
  }

  function showChart() {
    const colouring = byId("colouring").value;
    byId("keys").replaceChildren(...ganttLegend(schedule, colouring));
    const printsZoom = byId("printed").value === "zoomed";
    chart.show(schedule, { selected, colouring, rows: byId("rows").value, printsZoom });
    byId("more-machines").hidden = byId("gantt").scrollHeight <= byId("gantt").clientHeight + 1;
  }

  /** A click on a day shows its work list. */
  function showLoadTable() {
    if (!byId("load").open || medium.printing) return;
    showLoads(byId("loads"), schedule, ({ machine, resource }, period) => {
      byId("machine").selectedIndex = machine ?? schedule.shop.machines.length + resource;
      byId("day").selectedIndex = 1 + days.findIndex(({ from }) => from === period.from);
      for (const id of ["machine", "day"]) byId(id).oninput();
      showLists();
      byId("work-lists").scrollIntoView({ block: "nearest" });
    });
  }

  /** Python has worded them. */
  function showChanges() {
    for (const [id, { columns, rows }] of Object.entries(schedule.changeTables ?? {})) {
      const shown = columns.map(([heading, className], at) => ({
        heading,
        className,
        cell: (row) => row[at],
      }));
      byId(id).hidden = !rows.length;
      showTable(byId(id), shown, rows, FIRST_CHANGES);
    }
    if (schedule.changed) byId("changes-in-words").textContent = schedule.changesInWords;
  }

  function showLists() {
    const all = medium.printing && ["all", "lists"].includes(byId("printed").value);
    const { shop } = schedule;
    const one = byId("machine").selectedIndex;
    // Nobody hands a tool its list.
    const every = between(0, shop.machines.length + shop.workers);
    const owners = all || !(one in listOwners(shop)) ? every : [one];
    const plan = `${front.name} · ${byId("chosen-title").textContent}`;
    const day = days[byId("day").selectedIndex - 1];
    showWorkLists(byId("lists"), schedule, owners, plan, day);
  }

  function note(job, keepsSearch = false) {
    selected = job;
    address.set("job", schedule.shop.jobs[job] ?? null);
    if (!keepsSearch) byId("find").value = schedule.shop.jobs[job] ?? "";
  }

  function select(job, keepsSearch = false) {
    note(job, keepsSearch);
    showChart();
    showPath();
    showFound();
  }

  function search() {
    const { jobs } = found();
    select(jobs.length === 1 ? jobs[0] : null, true);
    if (selected !== null) chart.bringIntoView(schedule.jobs[selected]);
    byId(selected === null ? "found" : "path-title").scrollIntoView({ block: "nearest" });
  }

  const found = (text = byId("find").value) =>
    text.trim() ? findJobs(schedule.shop, text) : { jobs: [] };

  /** The answer stands beside the field, unless that just repeats the job on show. */
  function showFound() {
    const { jobs, similar } = found();
    const more =
      jobs.length > MOST_FOUND ? `and ${formatNumber(jobs.length - MOST_FOUND)} more` : "";
    const answer = jobs.length
      ? [
          similar ? "Did you mean" : "",
          ...jobs.slice(0, MOST_FOUND).map((job) => jobButton(job, "")),
          more,
        ]
      : ["No job matches that."];
    const text = byId("find").value;
    const isNeedless = !text.trim() || text === schedule.shop.jobs[selected];
    byId("found").replaceChildren(...(isNeedless ? [] : answer));
  }

  const jobButton = (job, className) =>
    element(
      "button",
      { type: "button", className, onclick: () => reveal(job) },
      schedule.shop.jobs[job],
    );

  function reveal(job) {
    select(job);
    chart.reveal(schedule.jobs[job]);
    byId("gantt").scrollIntoView({ block: "nearest" });
  }

  function showPath() {
    byId("path").hidden = selected === null;
    if (selected === null) return;
    const { shop } = schedule;
    const job = schedule.jobs[selected];
    byId("path-title").replaceChildren(
      element("strong", {}, jobTitle(shop, job)),
      ` Finishes ${times.clock ? "" : "at "}${times.spell(job.finish, "end")}. ${dueInWords(times, job)}`,
    );
    const wait = lastWait(schedule, job);
    byId("path-reason").textContent = [
      job.late && reasonForDelay(schedule, job),
      job.late && earliestInWords(schedule, job),
      wait && `After its last step it waits ${times.spell(wait, "elapsed")}`,
    ]
      .filter(Boolean)
      .map((text) => `${text}.`)
      .join(" ");
    const { operations, workList } = shop.columns;
    const columns = [
      ...operations.filter(({ key }) => key === "step" || key === "machine"),
      ...workList.filter(({ key }) => /^(start|end|work|people|tools|carried:.*)$/.test(key)),
    ];
    const read = (row, key) => operationValue(schedule, row, key);
    const rows = [...job.rows].filter((row) => !onlyPasses(schedule, row));
    const shown = shownColumns(times, columns, read);
    const inWords = ({ time, cause }) => `${times.spell(time, "work")} ${cause}`;
    const cell = (row) => waitsBefore(schedule, row).map(inWords).join("; ") || "–";
    shown.splice(2, 0, { heading: "Waits before it", className: "column-waits text", cell });
    showTable(byId("path-steps"), shown, rows, FIRST_STEPS);
  }

  function showJobs() {
    const read = (job, key) => jobValue(schedule, job, key);
    const columns = shownColumns(times, schedule.shop.columns.jobs, read);
    columns.find(({ key }) => key === "job").cell = (job) => jobButton(job.job, "link");
    if (schedule.jobs.some((job) => job.late)) {
      const cell = (job) => reasonForDelay(schedule, job);
      const at = columns.findIndex(({ key }) => key === "late") + 1;
      columns.splice(at, 0, { heading: "Why late", className: "column-why text", cell });
    }
    columns.push({ heading: "Timeline", className: "column-stay", cell: stay });
    const jobs = [...schedule.jobsInOrder];
    const order = byId("job-order")?.value ?? "start";
    if (order === "late") jobs.sort((a, b) => b.late - a.late);
    if (order === "due") jobs.sort((a, b) => (a.due ?? Infinity) - (b.due ?? Infinity) || 0);
    const isWanted = !medium.printing || ["all", "chart"].includes(byId("printed").value);
    showTable(byId("jobs"), columns, isWanted ? jobs : [], FIRST_JOBS, (tr, job) =>
      tr.classList.toggle("late", job.late > 0),
    );
  }

  /** A job's time in the shop as a small bar, with a stroke at its due date. */
  function stay(job) {
    const percent = (time) => `${(100 * time) / schedule.horizon}%`;
    const bar = element("i", { className: job.late ? "late" : "on-time" });
    Object.assign(bar.style, { left: percent(job.start), width: percent(job.finish - job.start) });
    const title = "From start to finish. A stroke marks the due date.";
    const timeline = element("div", { className: "stay", title }, bar);
    if (job.due !== null && job.due >= 0 && job.due <= schedule.horizon)
      timeline.appendChild(element("b", {})).style.left = percent(job.due);
    return timeline;
  }

  const label = () => `${name()} ${byId("shop")?.value.toLowerCase() ?? ""}`.trim();
  byId("download").onclick = () => downloadCsv(jobsCsv(schedule), front.name, label());
  byId("download-operations").onclick = () =>
    downloadCsv(operationsCsv(schedule), front.name, `${label()} operations`);
  byId("find").oninput = search;
  byId("find").addEventListener("keydown", ({ key }) => {
    if (key === "Enter" && found().jobs.length) reveal(found().jobs[0]);
  });
  byId("path-zoom").onclick = () => reveal(selected);
  byId("path-close").onclick = () => select(null);
  byId("machine").onchange = byId("day").onchange = showLists;
  byId("colouring").onchange = byId("rows").onchange = showChart;
  byId("load").ontoggle = () => schedule && showLoadTable();
  byId("job-order")?.addEventListener("change", showJobs);
  for (const button of byId("zoom").children)
    button.onclick = () => chart.zoomBy(button.dataset.scale, button.dataset.shift);
  return { load, show };
}

// The chosen schedule of a shop: its outcome, its chart, one job's path, its jobs and work lists.

const FIRST_JOBS = 25;

/** `show(point, await load(point))` fills the section, and `listen()` follows once. */
function scheduleView() {
  const chart = ganttChart(select);
  let schedule;
  let selected = null; // the job whose path is shown

  const load = (point) => unpackSchedule(point, byId("shop")?.selectedIndex ?? 0);

  function show(point, loaded) {
    const isNewShop = loaded.shop !== schedule?.shop;
    schedule = loaded;
    if (isNewShop) setUpShop(schedule.shop);
    const { outcome, comparisons } = PLANT.plans[point];
    if (outcome) {
      const { finishes, late, worst } = outcome;
      byId("outcome").replaceChildren(
        element("strong", {}, late ? `${finishes} · ${late}` : finishes),
        worst && ` Worst: ${worst}`,
      );
    } else if (schedule.shop.hasDueDates && !TERMS.some(({ name }) => name === "late-jobs")) {
      const late = schedule.jobs.filter((job) => job.late).length;
      addValue("Late jobs", `${formatNumber(late)} of ${formatNumber(schedule.jobs.length)}`);
    }
    if (byId("shop")) addValue("Shown:", byId("shop").value.toLowerCase());
    byId("comparison").replaceChildren(...comparisons.map((line) => element("div", {}, line)));
    byId("key-changeover").hidden = !schedule.changeover.some(Boolean);

    const part = medium.printing ? byId("printed").value : "";
    document.body.dataset.printed = part;
    chart.show(schedule, selected);
    showPath();
    showJobs();
    showLists();
  }

  function setUpShop(shop) {
    const options = (names) => names.map((name) => new Option(name, name));
    const colourings = [shop.hasDueDates && "lateness", "job", shop.families.length && "family"];
    byId("colouring").replaceChildren(...options(colourings.filter(Boolean)));
    byId("machine").replaceChildren(...options(shop.machines));
    byId("job-names").replaceChildren(...options(shop.jobs));
    for (const key of ["key-late", "key-met", "key-missed"]) byId(key).hidden = !shop.hasDueDates;
    byId("key-off").hidden = !shop.timeOff.some((periods) => periods.length);
    if (schedule.job.length > MOST_PRINTED_STEPS) {
      for (const option of byId("printed").options)
        option.disabled = ["all", "lists"].includes(option.value);
      byId("printed").value = "chart";
    }
  }

  function showLists() {
    const all = medium.printing && ["all", "lists"].includes(byId("printed").value);
    showWorkLists(schedule, byId("chosen-title").textContent, all);
  }

  function select(job) {
    selected = job;
    byId("find").value = schedule.shop.jobs[job] ?? "";
    chart.show(schedule, selected);
    showPath();
  }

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
      ` Finishes ${CLOCK ? "" : "at "}${spell(job.finish, "end")}. ${dueInWords(job)}`,
    );
    const { operations, workList } = shop.columns;
    const columns = [
      ...operations.filter(({ key }) => key === "step" || key === "machine"),
      ...workList.filter(({ key }) => /^(changeover|start|end|work|carried:.*)$/.test(key)),
    ];
    const read = (row, key) => operationValue(schedule, row, key);
    const rows = [...job.rows].filter((row) => !onlyPasses(schedule, row));
    showTable(byId("path-steps"), shownColumns(columns, read), rows, FIRST_STEPS);
  }

  function showJobs() {
    const read = (job, key) => jobValue(schedule, job, key);
    const columns = shownColumns(schedule.shop.columns.jobs, read);
    columns.find(({ key }) => key === "job").cell = (job) => {
      const onclick = () => reveal(job.job);
      return element("button", { type: "button", className: "link", onclick }, read(job, "job"));
    };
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

  /** `name()` is what a download of the point on show is called. */
  function listen(name) {
    const label = () => `${name()} ${byId("shop")?.value.toLowerCase() ?? ""}`.trim();
    byId("download").onclick = () => downloadCsv(jobsCsv(schedule), label());
    byId("download-operations").onclick = () =>
      downloadCsv(operationsCsv(schedule), `${label()} operations`);
    byId("find").oninput = ({ target: { value } }) => {
      const job = schedule.shop.jobs.indexOf(value);
      if (job >= 0 || !value) select(job < 0 ? null : job);
    };
    byId("path-zoom").onclick = () => reveal(selected);
    byId("path-close").onclick = () => select(null);
    byId("machine").onchange = showLists;
    byId("job-order")?.addEventListener("change", showJobs);
    chart.listen();
  }

  return { load, show, listen };
}

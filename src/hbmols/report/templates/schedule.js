// The chosen schedule of a shop: its outcome, its chart, one job's path, its jobs and work lists.

const FIRST_JOBS = 25;

/** `show(point, await load(point))` fills the section. `name()` names the point on show. */
function scheduleView(front, { shops, plans }, name) {
  const { times } = front;
  const chart = ganttChart(byId("gantt"), select);
  const unpacked = [];
  let schedule;
  let selected = null; // the job whose path is shown

  async function load(point) {
    const at = byId("shop")?.selectedIndex ?? 0;
    const shop = await (unpacked[at] ??= unpackShop(shops[at], times));
    return unpackSchedule(shop, plans[point].schedules[at]);
  }

  function show(point, loaded) {
    const isNewShop = loaded.shop !== schedule?.shop;
    schedule = loaded;
    if (isNewShop) setUpShop(schedule.shop);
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
    showJobs();
    showLists();
  }

  function setUpShop(shop) {
    const options = (names) => names.map((name) => new Option(name, name));
    const colourings = [shop.hasDueDates && "lateness", "job", shop.families.length && "family"];
    byId("colouring").replaceChildren(...options(colourings.filter(Boolean)));
    byId("machine").replaceChildren(...options(shop.machines));
    byId("job-names").replaceChildren(...options(shop.jobs));
    if (schedule.job.length > MOST_PRINTED_STEPS) {
      for (const option of byId("printed").options)
        option.disabled = ["all", "lists"].includes(option.value);
      byId("printed").value = "chart";
    }
  }

  function showChart() {
    const colouring = byId("colouring").value;
    byId("keys").replaceChildren(...ganttLegend(schedule, colouring));
    chart.show(schedule, { selected, colouring, printsZoom: byId("printed").value === "zoomed" });
  }

  function showLists() {
    const all = medium.printing && ["all", "lists"].includes(byId("printed").value);
    const machines = all
      ? [...schedule.shop.machines.keys()].filter((one) => stepsOn(schedule, one).length)
      : [byId("machine").selectedIndex];
    const plan = `${front.name} · ${byId("chosen-title").textContent}`;
    showWorkLists(byId("lists"), schedule, machines, plan);
  }

  function select(job) {
    selected = job;
    byId("find").value = schedule.shop.jobs[job] ?? "";
    showChart();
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
      ` Finishes ${times.clock ? "" : "at "}${times.spell(job.finish, "end")}. ${dueInWords(times, job)}`,
    );
    const { operations, workList } = shop.columns;
    const columns = [
      ...operations.filter(({ key }) => key === "step" || key === "machine"),
      ...workList.filter(({ key }) => /^(changeover|start|end|work|carried:.*)$/.test(key)),
    ];
    const read = (row, key) => operationValue(schedule, row, key);
    const rows = [...job.rows].filter((row) => !onlyPasses(schedule, row));
    showTable(byId("path-steps"), shownColumns(times, columns, read), rows, FIRST_STEPS);
  }

  function showJobs() {
    const read = (job, key) => jobValue(schedule, job, key);
    const columns = shownColumns(times, schedule.shop.columns.jobs, read);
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

  const label = () => `${name()} ${byId("shop")?.value.toLowerCase() ?? ""}`.trim();
  byId("download").onclick = () => downloadCsv(jobsCsv(schedule), front.name, label());
  byId("download-operations").onclick = () =>
    downloadCsv(operationsCsv(schedule), front.name, `${label()} operations`);
  byId("find").oninput = ({ target: { value } }) => {
    const job = schedule.shop.jobs.indexOf(value);
    if (job >= 0 || !value) select(job < 0 ? null : job);
  };
  byId("path-zoom").onclick = () => reveal(selected);
  byId("path-close").onclick = () => select(null);
  byId("machine").onchange = showLists;
  byId("colouring").onchange = showChart;
  byId("job-order")?.addEventListener("change", showJobs);
  for (const button of byId("zoom").children)
    button.onclick = () => chart.zoomBy(button.dataset.scale, button.dataset.shift);
  return { load, show };
}

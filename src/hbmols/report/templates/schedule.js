// The chosen schedule of a flow shop: its chart, its tables and its CSV.

const FIRST_JOBS = 60;
const MOST_MACHINES_IN_TABLE = 25;
const MOST_MACHINES_ON_PAPER = 8;

/** `show(point)` fills the section, `listen()` follows once, and `download(label)` saves it. */
function scheduleView() {
  const gantt = byId("gantt");
  const operationsBox = byId("operations-box");
  let point, shop, rows;
  let horizon; // the end of the whole chart
  let brief; // whether the tables' times lie so close that a weekday names a day
  let zoom = null; // the span shown, where it is not the whole

  const load = (chosen) => unpackSchedule(chosen, byId("shop")?.selectedIndex ?? 0);

  function show(chosen, schedule) {
    point = chosen;
    shop = schedule.shop;
    rows = schedule.jobsInOrder.map((job) => ({
      ...job,
      starts: Array.from(job.rows, (row) => schedule.start[row]),
      ends: Array.from(job.rows, (row) => schedule.end[row]),
    }));
    const finish = rows.at(-1).finish;
    // Due dates far past the finish would squeeze the chart, and are left to the table.
    const dues = rows.map((row) => row.due).filter((due) => due !== null && due <= 1.25 * finish);
    horizon = 1.01 * Math.max(finish, ...dues) || 1;
    const moments = rows.flatMap((row) => [0, row.release, row.finish, row.due ?? 0]);
    brief = CALENDAR && (Math.max(...moments) - Math.min(...moments)) * CALENDAR.unit < 6 * DAY;
    showSummary();
    showChart();
    showJobs();
    showOperations();
  }

  function showSummary() {
    const late = countLate(rows);
    const hasDueDates = shop.due.some((due) => due !== null);
    const compared = TERMS.map((term, objective) => [
      term,
      valueOf(point, objective),
      RUN.typed[objective],
    ]);
    if (PLANT.lateJobs) compared.push([PLANT.lateJobs, late, PLANT.lateAsTyped]);
    byId("comparison").textContent = `Against the order as typed: ${comparison(compared)}.`;
    if (PLANT.lateJobs && hasDueDates)
      addValue("Late jobs", `${formatNumber(late)} of ${formatNumber(rows.length)}`);
    if (CALENDAR) {
      const start = dateAt(rows[0].start);
      const from = `${formatDay(start)} ${start.getUTCFullYear()} ${formatClock(start)}`;
      addValue("Runs", `${from} to ${formatEnd(rows.at(-1).finish)}`);
    }
    if (SHOPS.length > 1) addValue("Shown:", `shop ${SHOPS.indexOf(shop) + 1}`);
    byId("on-time-word").textContent = hasDueDates ? "Job on time" : "Job";
    for (const key of ["key-late", "key-met", "key-missed"]) byId(key).hidden = !hasDueDates;
    byId("key-changeover").hidden = !rows.some((row) => row.changeover);
  }

  function showChart() {
    const asBars = drawGantt(gantt, rows, (!medium.printing && zoom) || [0, horizon]);
    const byPosition = gantt.data.some(
      (trace) => trace.name === "operations" && trace.text.some((text) => text.startsWith("#")),
    );
    byId("gantt-hint").textContent = [
      asBars
        ? "Drag across the chart to zoom in."
        : "There are too many operations to tell apart: drag across the chart to zoom in.",
      byPosition
        ? "Where a name does not fit, a bar shows the job's position: #3 is the third job."
        : "",
    ].join(" ");
  }

  function zoomTo(from, to) {
    const length = Math.max(to - from, horizon / 1e6);
    const start = Math.max(0, Math.min(from, horizon - length));
    zoom = length < horizon ? [start, start + length] : null;
    showChart();
  }

  const name = (text) => element("div", { className: "name" }, text);

  function showJobs() {
    const columns = shop.columns.map(({ key, heading, kind }) => ({
      heading,
      className: `column-${key} ${kind === "text" ? "" : "number"}`,
      cell: (row) => {
        if (kind === "text")
          return name(key === "job" ? PLANT.jobs[row.job] : shop.families[row.family]);
        if (row[key] === null || (row[key] === 0 && (key === "late" || key === "changeover")))
          return "–";
        if (key === "finish" || key === "due") return formatEnd(row[key], brief);
        return kind === "moment" ? formatMoment(row[key], brief) : formatNumber(row[key]);
      },
    }));
    columns.push({ heading: "Timeline", className: "column-stay", cell: stay });
    showTable(byId("jobs"), columns, rows, FIRST_JOBS, (tr, row) =>
      tr.classList.toggle("late", row.late > 0),
    );
  }

  /** A job's time in the shop as a small bar, with a stroke at its due date. */
  function stay(row) {
    const percent = (time) => `${(100 * time) / horizon}%`;
    const bar = element("i", { className: row.late ? "late" : "on-time" });
    Object.assign(bar.style, { left: percent(row.start), width: percent(row.finish - row.start) });
    const box = element(
      "div",
      { className: "stay", title: "From start to finish. A stroke marks the due date." },
      bar,
    );
    if (row.due !== null && row.due >= 0 && row.due <= horizon)
      box.appendChild(element("b", {})).style.left = percent(row.due);
    return box;
  }

  function showOperations() {
    operationsBox.hidden =
      PLANT.machines.length > (medium.printing ? MOST_MACHINES_ON_PAPER : MOST_MACHINES_IN_TABLE);
    if (operationsBox.hidden || !operationsBox.open) return;
    const columns = PLANT.machines.map((heading, machine) => ({
      heading,
      className: "column-operation",
      cell: (row) => formatSpan(row.starts[machine], row.ends[machine]),
    }));
    const job = {
      heading: "Job",
      className: "column-job",
      cell: (row) => name(PLANT.jobs[row.job]),
    };
    showTable(byId("operations"), [job, ...columns], rows, FIRST_JOBS);
  }

  function formatSpan(start, end) {
    if (start === end) return "–";
    const sameDay =
      CALENDAR &&
      end - start < DAY / CALENDAR.unit &&
      dateAt(start).getUTCDate() === dateAt(end).getUTCDate();
    return `${formatMoment(start, brief)} – ${sameDay ? formatClock(dateAt(end)) : formatEnd(end, brief)}`;
  }

  function download(label) {
    const moment = (time) =>
      CALENDAR && time !== null ? dateAt(time).toISOString().slice(0, 19).replace("T", " ") : time;
    const field = (row, { key, kind }) => {
      if (kind === "text")
        return key === "job" ? shop.csv.jobs[row.job] : shop.csv.families[row.family];
      return kind === "moment" ? moment(row[key]) : row[key];
    };
    const lines = rows.map((row) => [
      ...shop.columns.map((column) => field(row, column)),
      ...PLANT.machines.flatMap((_, machine) => [
        moment(row.starts[machine]),
        moment(row.ends[machine]),
      ]),
    ]);
    downloadCsv(
      [shop.csv.headings, ...lines],
      SHOPS.length > 1 ? `${label} shop ${SHOPS.indexOf(shop) + 1}` : label,
    );
  }

  function listen() {
    gantt.on("plotly_relayout", (change) => {
      if ("xaxis.range[0]" in change) zoomTo(change["xaxis.range[0]"], change["xaxis.range[1]"]);
    });
    gantt.on("plotly_doubleclick", () => zoomTo(0, horizon));
    new ResizeObserver(() => {
      if (!medium.printing && gantt.clientWidth !== gantt.layout.width)
        requestAnimationFrame(showChart);
    }).observe(gantt);
    operationsBox.addEventListener("toggle", showOperations);
    for (const button of byId("zoom").children) {
      button.onclick = () => {
        const [from, to] = zoom ?? [0, horizon];
        const middle = (from + to) / 2 + (to - from) * button.dataset.shift;
        const reach = ((to - from) / 2) * button.dataset.scale;
        zoomTo(middle - reach, middle + reach);
      };
    }
  }

  operationsBox.open = PLANT.named && PLANT.machines.length <= MOST_MACHINES_ON_PAPER;
  return { load, show, download, listen };
}

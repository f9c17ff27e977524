// Board: the Gantt chart of one plan, with its late jobs or one job beside it, and the load.

SCREENS.board = (() => {
  const [FIRST_LATE, MOST_FOUND] = [30, 30];
  const ROOM_AROUND_CHART = 330; // in pixels, for the header, the controls and the legend
  let view = {}; // { plan, job, row, byMachine }

  const target = byId("gantt");
  const chart = ganttChart(target, () => choose(undefined));
  const focusTime = () => view.plan.schedule.start[view.row ?? view.job?.rows[0]] ?? null;
  const timeSpan = timeWindow(target, chart, () => view.plan.schedule, focusTime);
  const mover = stepMover(target, chart, () => view);
  for (const listen of [moveByPointer, moveByKeys]) listen(target, chart, mover, timeSpan, choose);

  function note({ job = null, step = null }) {
    address.set("job", job);
    address.set("step", step);
    byId("find").value = "";
    return refresh();
  }

  function choose(row) {
    return note(row === undefined ? {} : namedStep(view.plan.schedule, row));
  }

  async function chooseJob(job) {
    await note({ job: view.plan.schedule.shop.jobs[job.job] });
    chart.bringIntoView(view.job);
    byId("side-title").focus({ preventScroll: true });
  }

  function showFound({ shop, jobs }, text) {
    const found = findJobs(shop, text);
    const count = found.jobs.length;
    byId("side-title").textContent = found.similar
      ? "Did you mean"
      : count
        ? `${formatCount(count, "job")} found`
        : "No job matches that";
    const item = (index) => {
      const job = jobs[index];
      const pick = button(node("strong", "", jobTitle(shop, job)), () => chooseJob(job));
      const finish = `Finishes ${shop.times.spell(job.finish, "end")}`;
      pick.append(
        node("span", job.late ? "hint worse" : "hint", dueInWords(shop.times, job) || finish),
      );
      return node("li", "", pick);
    };
    const more = count > MOST_FOUND && hint("These are the first. Type more to narrow them down.");
    fill(
      byId("side-body"),
      node("ul", "job-list", found.jobs.slice(0, MOST_FOUND).map(item)),
      more,
    );
  }

  function showSide() {
    const { plan, job, row } = view;
    const [{ schedule }, text] = [plan, byId("find").value.trim()];
    if (!isOutdated(byId("side"), plan, job, row, text)) return;
    byId("job-tools").hidden = !job || Boolean(text);
    if (isOutdated(byId("side-body"), job?.job, text)) byId("side-body").scrollTop = 0;
    if (text) return showFound(schedule, text);
    byId("side-title").textContent = job ? jobTitle(schedule.shop, job) : "Late jobs";
    if (!job) return showLateJobs(byId("side-body"), schedule, FIRST_LATE, chooseJob);
    fill(byId("side-body"), jobDetails(plan, job, row, choose));
    const [body, chosen] = [
      byId("side-body"),
      byId("side-body").querySelector('li:has([aria-pressed="true"])'),
    ];
    const below =
      chosen && chosen.getBoundingClientRect().bottom - body.getBoundingClientRect().bottom;
    if (below > 0) body.scrollTop += below + 8;
  }

  function menuValue(id, names, words) {
    return setChoices(
      byId(id),
      names.map((name) => [name, `${words} ${name}`]),
      address.get(id),
    ).value;
  }

  function showChart(plan) {
    const { schedule } = plan;
    const { shop } = schedule;
    const colourings = [
      shop.hasDueDates && "lateness",
      "job",
      shop.families.length && "family",
      schedule.changed && "change",
    ];
    const rows = menuValue("rows", rowChoices(shop), "By");
    const colouring = menuValue("colouring", colourings.filter(Boolean), "Colour by");
    const job = schedule.jobs[shop.jobs.indexOf(address.get("job"))];
    const noted = address.get("span");
    view = { plan, job, row: job?.rows[address.get("step")], byMachine: rows === "machine" };
    if (isOutdated(target, plan, job, rows, colouring)) {
      fill(byId("keys"), ganttLegend(schedule, colouring));
      chart.show(schedule, {
        selected: job?.job ?? null,
        colouring,
        rows,
        height: innerHeight - ROOM_AROUND_CHART,
      });
    }
    timeSpan.follow(noted);
    if (isOutdated(byId("rows"), rows) && job) chart.scrollToRowOf(job);
    byId("more-rows").hidden = target.querySelector(".panel").offsetHeight <= target.clientHeight;
    mover.showMarks();
  }

  /** It is worked out when it comes into view, so that a drag does not wait for it. */
  const loadWatcher = new IntersectionObserver((seen) => {
    const { schedule } = view.plan;
    if (!seen.at(-1).isIntersecting || !isOutdated(byId("loads"), schedule)) return;
    showLoads(byId("loads"), schedule, ({ name }, { from }) =>
      goTo("lists", {
        owner: name,
        day: schedule.shop.times.clock ? isoOf(schedule.shop.times, from).slice(0, 10) : null,
      }),
    );
  });

  function show(plan) {
    // A search must not change the plan under a step that is being moved.
    if (mover.wish && !mover.wish.isSent && entryOf(plan.ref)?.search?.running) return;
    showChart(plan);
    showSide();
    const again = byId("search-again");
    again.hidden = plan.isRelease;
    again.textContent = plan.pinned.size
      ? `Search again around ${formatCount(plan.pinned.size, "pin")}`
      : "Search again";
    enable(
      onPress(again, () => startSearch(plan.ref)),
      !entryOf(plan.ref)?.search?.running,
    );
    if (!isOutdated(byId("outcome"), plan)) return;
    fill(byId("outcome"), outcomeTiles(plan));
    loadWatcher.disconnect();
    loadWatcher.observe(byId("load-box"));
  }

  for (const id of ["rows", "colouring"])
    byId(id).onchange = () => goTo("board", { [id]: byId(id).value });
  byId("find").oninput = showSide;
  byId("find").onkeydown = ({ key }) =>
    key === "Enter" &&
    byId("find").value.trim() &&
    byId("side-body").querySelector("button")?.click();
  byId("job-zoom").onclick = () => chart.reveal(view.job);
  byId("job-close").onclick = () => note({}).then(() => target.focus({ preventScroll: true }));
  return { show, ofAnyPlan: true, needsSchedule: true };
})();

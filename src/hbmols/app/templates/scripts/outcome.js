// A plan in brief: its values, and its late jobs.

const lateJobs = ({ jobs }) => jobs.filter((job) => job.late).sort((a, b) => b.late - a.late);

const tile = (label, value, className = "") =>
  node("div", `tile ${className}`, node("dt", "", label), node("dd", "", value));

/** The finish and the late jobs always, and then the other objectives. */
function outcomeTiles({ schedule, times, values }) {
  const [late, { jobs, shop, finish }] = [lateJobs(schedule).length, schedule];
  const others = values.filter(({ name }) => name !== "makespan" && name !== "late-jobs");
  return [
    tile("Finish", times.spell(finish, "end")),
    shop.hasDueDates &&
      tile(
        "Late jobs",
        `${formatNumber(late)} of ${formatNumber(jobs.length)}`,
        late ? "worse" : "better",
      ),
    ...others.map(({ label, text }) => tile(label, text)),
  ];
}

/** The late jobs, the latest first, each a button with its reason. */
function showLateJobs(target, schedule, first, onPick) {
  const { shop } = schedule;
  const late = lateJobs(schedule);
  if (!late.length)
    return fill(
      target,
      hint(shop.hasDueDates ? "Every job is on time." : "No job has a due date."),
    );
  const item = (job) => {
    const delay = node("span", "worse", `${shop.times.spell(job.late, "elapsed")} late`);
    const title = node("span", "reading", node("strong", "", jobTitle(shop, job)), delay);
    const pick = button(title, () => onPick(job));
    pick.append(node("span", "hint", reasonForDelay(schedule, job)));
    return node("li", "", pick);
  };
  showInPart(target, late.length, first, (count) =>
    node("ul", "job-list", late.slice(0, count).map(item)),
  );
}

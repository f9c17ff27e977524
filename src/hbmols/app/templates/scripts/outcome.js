// A plan in brief: its values, and its late jobs.

const lateJobs = ({ jobs }) => jobs.filter((job) => job.late).sort((a, b) => b.late - a.late);

/** The finish and the late jobs always, and then the other objectives. Each is [label, text, class]. */
function outcomeOf({ schedule, times, values }) {
  const [late, { jobs, shop, finish }] = [lateJobs(schedule).length, schedule];
  const others = values.filter(({ name }) => name !== "makespan" && name !== "late-jobs");
  const lateOfAll = `${formatNumber(late)} of ${formatNumber(jobs.length)}`;
  return [
    ["Finish", times.spell(finish, "end")],
    shop.hasDueDates && ["Late jobs", lateOfAll, late ? "worse" : "better"],
    ...others.map(({ label, text }) => [label, text]),
  ].filter(Boolean);
}

const outcomeTiles = (plan) =>
  outcomeOf(plan).map(([label, text, className = ""]) =>
    node("div", `tile ${className}`, node("dt", "", label), node("dd", "", text)),
  );

const outcomeInLines = (plan) =>
  outcomeOf(plan)
    .slice(0, 3)
    .map(([label, text]) => `${label}: ${text}`);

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

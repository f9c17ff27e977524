// Finds jobs by a part of their name or of the planner's own columns, with a slip forgiven.

/** Without case, accents, spaces and punctuation. */
const bare = (text) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");

/** Whether two texts are alike but for one letter that is wrong, missing or swapped. */
function isSlip(a, b) {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  const agree = (skipA, skipB) => a.slice(at + skipA) === b.slice(at + skipB);
  const isSwap = a[at] === b[at + 1] && a[at + 1] === b[at] && agree(2, 2);
  return isSwap || agree(1, 1) || agree(1, 0) || agree(0, 1);
}

/** The `jobs` that the strictest test finds, and whether they are only `similar`. */
function findJobs(shop, text) {
  const names = (shop.bareNames ??= shop.jobs.map(bare));
  const notes = (shop.bareNotes ??= shop.jobs.map((name, job) => {
    const steps = shop.firstStep.slice(job, job + 2);
    const texts = new Set(shop.carried.flatMap((column) => column.slice(...steps)));
    return [jobTitle(shop, { job }), shop.families[shop.family[job]] ?? "", ...texts]
      .map(bare)
      .join(" ");
  }));
  const [whole, words] = [bare(text), text.split(/\s+/).map(bare)];
  const isSimilar = (job) =>
    whole.length > 3 &&
    [names[job], ...shop.jobs[job].split(/[\s-]/).map(bare)].some((name) => isSlip(name, whole));
  const tests = [
    (job) => shop.jobs[job] === text.trim(),
    (job) => whole && names[job] === whole,
    (job) =>
      whole
        ? words.every((word) => notes[job].includes(word))
        : shop.jobs[job].includes(text.trim()),
    isSimilar,
  ];
  for (const test of tests) {
    const jobs = [...names.keys()].filter(test);
    if (jobs.length) return { jobs, similar: test === isSimilar };
  }
  return { jobs: [], similar: false };
}

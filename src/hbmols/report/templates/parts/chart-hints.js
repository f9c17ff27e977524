// What the Gantt chart says of the place under the pointer: a title, and lines.

/** `row` is the operation there, or undefined. */
function chartHint(schedule, frame, place, row) {
  const { shop, jobs } = schedule;
  const { spell, formatSpan } = shop.times;
  if (place.line === undefined) return [];
  const { name, load, timeOff } = frame.rows[place.line];
  if (place.x < frame.left || place.x > frame.right)
    return load === null ? [name] : [name, `Busy for ${formatPercent(load)} of its working time`];
  if (row === undefined) {
    const [from, to] = timeOff.find(([a, b]) => a <= place.time && place.time < b) ?? [];
    if (to !== undefined)
      return [`${name}: time off`, formatSpan(from, Math.min(to, schedule.horizon))];
    return place.time < shop.freeze ? ["Frozen", `Until ${spell(shop.freeze, "end")}`] : [];
  }
  const [job, read] = [jobs[schedule.job[row]], (key) => schedule[key][row]];
  if (place.machine !== undefined && place.time < read("changeoverEnd") && read("changeover")) {
    const span = formatSpan(read("changeoverStart"), read("changeoverEnd"));
    return [
      `Changeover for ${jobTitle(shop, job)}`,
      `${span} (${spell(read("changeover"), "work")})`,
    ];
  }
  const step = shop.oneOrder ? "" : `, step ${operationValue(schedule, row, "step")}`;
  const on = read("machine") === shop.noMachine ? "" : ` on ${shop.machines[read("machine")]}`;
  const [people, tools] = [false, true].map((ofTools) => usesInWords(schedule, row, ofTools));
  return [
    `${jobTitle(shop, job)}${step}${on}`,
    `${formatSpan(read("start"), read("end"))} (${spell(read("work"), "work")})`,
    people && `People: ${people}`,
    tools && `Tools: ${tools}`,
    read("loadNumber") && loadInWords(schedule, row),
    shop.pinned.has(stepOf(schedule, row)) && "Pinned",
    shop.frozen.has(stepOf(schedule, row)) && "Frozen",
    dueInWords(shop.times, job),
  ].filter(Boolean);
}

// Data: the files, their open questions, each column's role, and the jobs as they were understood.

function fileChip(name) {
  const takeOut = () => remove("data/files", { name });
  return node(
    "li",
    "chip",
    name,
    button("×", takeOut, { className: "close", ariaLabel: `Remove ${name}` }),
  );
}

async function getPlans() {
  await byId("calendar").apply();
  if (!(await loadData()).ready) return;
  if (!server.state.data.accepted)
    await send("data/accept", { asPlanned: byId("as-planned").checked });
  await searchWorkingPlan();
}

SCREENS.data = {
  async show() {
    const {
      data: { files, accepted },
      releases,
    } = server.state;
    const data = files.length ? await loadData() : null;
    byId("welcome").hidden = data !== null;
    byId("reading").hidden = data === null;
    byId("folder").textContent = `All work is saved as it happens, in ${server.state.folder}`;
    if (!data) return;
    const { questions, error, notices, ready, options } = data;
    byId("as-planned-box").hidden = !ready || accepted || !releases.length;
    const inForce = releases.find((release) => release.inForce);
    const isOldStart = inForce?.start && inForce.start >= options.start?.replace(" ", "T");
    byId("old-start").hidden = !ready || accepted || !isOldStart;
    enable(byId("get-plans"), ready);
    byId("data-status").textContent = ready
      ? data.size
      : questions.length
        ? `${formatCount(questions.length, "question")} to answer first`
        : "These files cannot be planned yet";
    if (!isOutdated(byId("reading"), data)) return;
    fill(byId("files"), files.map(fileChip));
    Object.assign(byId("data-error"), { textContent: error, hidden: !error });
    byId("questions-box").hidden = !questions.length;
    fill(byId("questions"), questions.map(questionForm));
    byId("understood").hidden = !ready;
    byId("totals").textContent = data.totals;
    fill(
      byId("first-jobs"),
      data.jobs.map((text) => node("li", "", text)),
    );
    byId("notices-box").hidden = !notices.length;
    fill(
      byId("data-notices"),
      notices.map((text) => node("li", "", text)),
    );
    byId("tables-box").hidden = !data.tables.length;
    fill(
      byId("tables"),
      data.tables.map((table, at) => columnsTable(table, data.roles, at)),
    );
    const answers = answersIn(options);
    byId("answers-box").hidden = !answers.length;
    showRemovable(byId("answers"), answers, ({ options }) => setOptions(options));
    showSettings(data);
  },
};

onPress(byId("example"), () => send("data/example"));
onPress(byId("get-plans"), getPlans);

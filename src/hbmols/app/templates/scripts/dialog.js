// A form in a dialog. It stays open, with the reason, while the server refuses what it says.

/** `fields` has a field for each key, and `submit` gets the same keys with their values. */
function openForm({ title, lead, fields = {}, verb, submit }) {
  const shown = Object.entries(fields).filter(([, field]) => field);
  const refusal = element("p", { className: "refusal", role: "alert", hidden: true });
  const tell = (text) =>
    Object.assign(refusal, { textContent: text, hidden: false }).scrollIntoView();
  const confirm = element("button", { className: "primary" }, verb);
  const form = element(
    "form",
    {},
    element("h2", { id: "dialog-title" }, title),
    lead ? hint(lead) : "",
    ...shown.map(([, field]) => field.node),
    refusal,
    node(
      "div",
      "bar actions",
      button("Cancel", () => dialog.close()),
      confirm,
    ),
  );
  const dialog = element("dialog", {}, form);
  dialog.setAttribute("aria-labelledby", "dialog-title");
  form.onsubmit = (event) => {
    event.preventDefault();
    attempt(async () => {
      try {
        await submit(Object.fromEntries(shown.map(([key, field]) => [key, field.read()])));
        dialog.close();
      } catch (error) {
        if (!(error instanceof Refusal) || !dialog.open) throw error;
        tell(error.message);
      }
    }, confirm);
  };
  const whileOpen = new AbortController();
  const warn = () => tell("Another tab has just changed the board. Check that this still holds.");
  server.addEventListener("elsewhere", warn, whileOpen);
  addEventListener("popstate", () => dialog.close(), whileOpen);
  dialog.onclose = () => {
    whileOpen.abort();
    dialog.remove();
  };
  document.body.append(dialog);
  dialog.showModal();
}

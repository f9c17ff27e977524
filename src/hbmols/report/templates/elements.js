// Builders of elements. Text goes in as text nodes, so that none of the user's is ever markup.

const byId = (id) => document.getElementById(id);

/** Whether the page is being laid out for paper. */
const medium = { printing: false };

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Calls `draw` with how many items to show: `first`, until the reader asks for all or prints. */
function showInPart(target, total, first, draw) {
  const all = medium.printing || target.dataset.all || total <= first;
  target.replaceChildren(draw(all ? total : first));
  if (all) return;
  const onclick = () => {
    target.dataset.all = "yes";
    showInPart(target, total, first, draw);
    target.firstChild.focus({ preventScroll: true });
  };
  const label = `Show all ${formatNumber(total)}`;
  target.append(
    element("button", { type: "button", className: "more screen-only", onclick }, label),
  );
}

/** Shows a table. A column is { heading, className, cell(row) }, and `decorate` gets each tr. */
function showTable(target, columns, rows, first, decorate = () => {}) {
  showInPart(target, rows.length, first, (count) => {
    const headings = columns.map(({ heading, className }) =>
      element("th", { className, scope: "col" }, heading),
    );
    const body = element("tbody", {});
    for (const row of rows.slice(0, count)) {
      const cells = columns.map(({ cell, className }) => element("td", { className }, cell(row)));
      decorate(body.appendChild(element("tr", {}, ...cells)), row);
    }
    const table = element("table", {}, element("thead", {}, element("tr", {}, ...headings)), body);
    return element("div", { className: "scroll", tabIndex: 0 }, table);
  });
}

/** Adds to the line of values under the heading of the chosen point. */
function addValue(label, value) {
  const parts = [element("span", { className: "muted" }, label), " ", element("strong", {}, value)];
  byId("chosen-values").append(element("li", {}, ...parts));
}

// Builders of elements. Text goes in as text nodes, so that none of the user's is ever markup.

/** The first item for which `measure` is least. */
const least = (items, measure) =>
  items.reduce((best, item) => (measure(item) < measure(best) ? item : best));

/** The whole numbers from `first` up to `stop`. */
const between = (first, stop) => Array.from({ length: stop - first }, (_, at) => first + at);

/** The place of the first of these sorted values that is greater than `value`. */
function firstAfter(values, value, low = 0, high = values.length) {
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] > value) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Whether the page is being laid out for paper. */
const medium = { printing: false };

// In CSS pixels, what a landscape page of A4 or Letter has room for.
const PAPER_WIDTH = 960;
const LONGEST_UNBROKEN = 26; // the letters of a cell that stays on one line

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `11px ${getComputedStyle(document.body).fontFamily}`;
const textWidth = (text) => ruler.measureText(text).width;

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
  const button = element("button", { type: "button", onclick }, `Show all ${formatNumber(total)}`);
  const count = `These are the first ${formatNumber(first)} of ${formatNumber(total)}. `;
  target.append(element("p", { className: "more screen-only" }, count, button));
}

/**
 * Shows a table. A column is { heading, className, cell(row) }, and `decorate` gets each tr.
 * The nodes of `title` stand above the headings, and like them on each printed page.
 */
function showTable(target, columns, rows, first, decorate = () => {}, title = null) {
  showInPart(target, rows.length, first, (count) => {
    const headings = columns.map(({ heading, className }) =>
      element("th", { className, scope: "col" }, heading),
    );
    const body = element("tbody", {});
    const longest = columns.map(({ heading }) => least(heading.split(" "), (word) => -word.length));
    for (const row of rows.slice(0, count)) {
      const cells = columns.map(({ cell, className, heading }, at) => {
        const td = element("td", { className }, cell(row));
        const text = td.textContent;
        // On a phone a row is a card, which names its values and leaves out the empty ones.
        if (text && text !== "–") td.dataset.label = heading;
        if (text.length > LONGEST_UNBROKEN) {
          td.classList.add("long");
          td.style.setProperty("--width", `${Math.min(80, Math.max(22, text.length / 2))}ch`);
        }
        if (text.length > longest[at].length) longest[at] = text.slice(0, LONGEST_UNBROKEN);
        return td;
      });
      decorate(body.appendChild(element("tr", {}, ...cells)), row);
    }
    const head = element("thead", {}, element("tr", {}, ...headings));
    if (title) {
      const cell = element("th", { colSpan: columns.length }, ...title);
      head.prepend(element("tr", { className: "title" }, cell));
    }
    const table = element("table", { className: "stacks" }, head, body);
    if (medium.printing) fitToPaper(table, longest);
    return element("div", { className: "scroll", tabIndex: 0 }, table);
  });
}

/** Sets the type as large as these texts fit side by side. Past a point, words break instead. */
function fitToPaper(table, texts) {
  const width = texts.reduce((sum, text) => sum + 1.08 * textWidth(text) + 10, 0);
  const size = (11 * PAPER_WIDTH) / width;
  table.style.fontSize = `${Math.max(7.5, Math.min(11.5, size))}px`;
  table.classList.toggle("crowded", size < 7.5);
}

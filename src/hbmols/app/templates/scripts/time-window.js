// The part of the time that the board's chart shows: days, weeks, and sliding. The address keeps it.

/** `scheduleOf()` gives the schedule on show, and `focusTime()` a moment to keep in view, or null. */
function timeWindow(target, chart, scheduleOf, focusTime) {
  const lengthOf = (days) => (days * DAY) / scheduleOf().shop.times.clock.unit;
  const middle = () => (chart.span()[0] + chart.span()[1]) / 2;
  const isWhole = ([from, to] = chart.span()) => from === 0 && to >= scheduleOf().horizon;
  const isShown = (time) => time !== null && chart.span()[0] <= time && time < chart.span()[1];

  /** How many days are shown, if that is one or seven. */
  function daysShown() {
    const [from, to] = chart.span();
    if (!scheduleOf().shop.times.clock || isWhole()) return undefined;
    return [1, 7].find((days) => Math.abs(to - from - lengthOf(days)) < lengthOf(days) / 1e4);
  }

  function showDays(count, time) {
    const days = daysOf(scheduleOf());
    const { from } = days.findLast((day) => day.from <= time) ?? days[0] ?? { from: 0 };
    chart.zoomTo(from, from + lengthOf(count));
  }

  function step(direction) {
    const count = daysShown();
    if (!count) return chart.zoomBy(1, direction / 2);
    const first = count === 1 ? middle() : chart.span()[0] + lengthOf(0.5);
    showDays(count, first + direction * lengthOf(count));
  }

  function zoom(scale) {
    const [time, [from, to]] = [focusTime(), chart.span()];
    chart.zoomBy(scale, isShown(time) ? (time - middle()) / (to - from) : 0);
  }

  let [slid, frameRequest] = [0, 0];
  /** By so many pixels, at most once a frame. */
  function slide(pixels) {
    slid += pixels;
    cancelAnimationFrame(frameRequest);
    frameRequest = requestAnimationFrame(() => {
      if (!isWhole()) chart.zoomBy(1, slid / target.clientWidth);
      slid = 0;
    });
  }

  const start = () => (isShown(focusTime()) ? focusTime() : chart.span()[0]);
  byId("show-day").onclick = () => showDays(1, start());
  byId("show-week").onclick = () => showDays(7, start());
  byId("show-all").onclick = () => chart.zoomTo(0, Infinity);
  byId("earlier").onclick = () => step(-1);
  byId("later").onclick = () => step(1);
  byId("zoom-in").onclick = () => zoom(0.5);
  byId("zoom-out").onclick = () => zoom(2);

  const onWheel = (event) => {
    const sideways = event.shiftKey ? event.deltaX || event.deltaY : event.deltaX;
    if (event.ctrlKey || (!event.shiftKey && Math.abs(sideways) <= Math.abs(event.deltaY))) return;
    event.preventDefault();
    slide(sideways);
  };
  target.addEventListener("wheel", onWheel, { passive: false });

  target.addEventListener("drawn", () => {
    const [count, [from, to]] = [daysShown(), chart.span()];
    byId("show-day").hidden = byId("show-week").hidden = !scheduleOf().shop.times.clock;
    byId("show-day").setAttribute("aria-pressed", count === 1);
    byId("show-week").setAttribute("aria-pressed", count === 7);
    byId("show-all").setAttribute("aria-pressed", isWhole());
    enable(byId("earlier"), from > 0);
    enable(byId("later"), to < scheduleOf().horizon * (1 - 1e-9));
    if (currentScreen() === "board") address.set("span", isWhole() ? null : `${from}~${to}`);
  });

  /** `noted` is the address's text, as it was before the chart was drawn. */
  function follow(noted) {
    const [from, to] = (noted ?? "").split("~").map(Number);
    if (address.get("span") !== noted) chart.zoomTo(...(from < to ? [from, to] : [0, Infinity]));
  }

  function keepInView(time) {
    const [from, to] = chart.span();
    if (!isShown(time)) chart.zoomBy(1, (time - middle()) / (to - from));
  }
  return { follow, keepInView, slide };
}

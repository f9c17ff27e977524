// What a reader has chosen stands in the page's address, and so lasts through a reload and Back.

const address = (() => {
  // Browsers ignore a page that changes its address too often, as a held key or a slider would.
  const [MOST_WRITES, WITHIN_MS, PAUSE_MS] = [60, 10_000, 500];
  let written = []; // when
  let [unwritten, timer] = [null, 0];
  const entries = () => unwritten ?? new URLSearchParams(location.hash.slice(1));

  function forget() {
    clearTimeout(timer);
    [unwritten, timer] = [null, 0];
  }

  function write(step = false) {
    written.push(performance.now());
    try {
      history[step ? "pushState" : "replaceState"](null, "", `#${unwritten}`);
    } catch {
      // A preview in a frame has no address.
    }
    forget();
  }
  addEventListener("popstate", forget);

  return {
    /** A text, or null. */
    get: (key) => entries().get(key),

    /** A value of null removes its key. Back returns to the time before a `step`. */
    set(key, value, step = false) {
      if (address.get(key) === (value === null ? null : String(value))) return;
      if (step && unwritten) write();
      unwritten = entries();
      if (value === null) unwritten.delete(key);
      else unwritten.set(key, value);
      written = written.filter((time) => time > performance.now() - WITHIN_MS);
      if (step || written.length < MOST_WRITES) write(step);
      else timer ||= setTimeout(write, PAUSE_MS);
    },

    /** Sets a menu as the address has it, or else to the option at `usual`. It notes its changes. */
    follow(menu, usual = 0, step = false) {
      if (!menu) return;
      const noted = address.get(menu.id);
      menu.selectedIndex = noted !== null && menu.options[Number(noted)] ? Number(noted) : usual;
      menu.autocomplete = "off"; // or the browser would set it back, and tell no script
      menu.oninput = () => address.set(menu.id, menu.selectedIndex, step);
    },
  };
})();

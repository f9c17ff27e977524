// What a reader has chosen stands in the page's address, and so lasts through a reload and Back.

const address = {
  /** A text, or null. */
  get: (key) => new URLSearchParams(location.hash.slice(1)).get(key),

  /** A value of null removes its key. Back returns to the time before a `step`. */
  set(key, value, step = false) {
    if (address.get(key) === (value === null ? null : String(value))) return;
    const entries = new URLSearchParams(location.hash.slice(1));
    if (value === null) entries.delete(key);
    else entries.set(key, value);
    try {
      history[step ? "pushState" : "replaceState"](null, "", `#${entries}`);
    } catch {
      // A preview in a frame has no address, and Safari limits the changes in a second.
    }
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

// Shows Python's replies on the Run page: the grids, what was understood, advice, and the report.

window.RunResults = (() => {
  const { part, element, option, setOption } = RunForm;
  const DOWNLOADS = {
    "report.html": "The report",
    "tables.xlsx": "Its tables",
    "report.ipynb": "Its notebook",
    "report.zip": "Everything",
  };
  let grids = [];
  const cleared = element("p", { id: "run-cleared", className: "problem", role: "alert", hidden: true });
  part("error").before(cleared);

  function table({ caption, header, rows }) {
    const row = (tag, cells) => element("tr", {}, ...cells.map((text) => element(tag, {}, text)));
    const head = element("thead", {}, row("th", header));
    const body = element("tbody", {}, ...rows.map((cells) => row("td", cells)));
    const made = element("table", { className: "table" }, element("caption", {}, caption), head, body);
    return element("div", { className: "wide", tabIndex: 0 }, made);
  }

  function showUnderstood({ notices = [], tables = [] }) {
    const items = element("ul", {}, ...notices.map((text) => element("li", {}, text)));
    part("understood").lastElementChild.replaceChildren(items, ...tables.map(table));
    part("understood").hidden = !tables.length;
  }

  // The user keeps their place and their chosen role, though the grid is made anew.
  function showGrids(bySide, readAgain, tfr) {
    const focused = document.activeElement;
    const present = Object.entries(bySide).filter(([, grid]) => grid);
    const before = new Map(grids.map(({ section }) => [section.dataset.side, placeIn(section, focused)]));
    grids = present.map(([side, grid]) => RunGrid.make(side, grid, readAgain, side === "data" ? tfr : ""));
    part("grids").replaceChildren(...grids.map(({ section }) => section));
    for (const { section } of grids) before.get(section.dataset.side)?.(section);
  }

  // Returns what puts a new grid as this one stands.
  function placeIn(section, focused) {
    const { scrollLeft = 0, scrollTop = 0 } = section.querySelector(".cells") ?? {};
    const role = section.querySelector(".role").value;
    const control = section.contains(focused) && (focused.matches(".sheet") ? ".sheet" : ".again");
    return (next) => {
      next.querySelector(".cells")?.scrollTo({ left: scrollLeft, top: scrollTop, behavior: "instant" });
      next.querySelector(".role").value = role;
      if (control) next.querySelector(control)?.focus();
    };
  }

  function outdateGrids() {
    for (const grid of grids) grid.outdate();
  }

  // Without these options a table may be read differently, so this stays beside Run and its report.
  function showCleared(labels) {
    const listed = labels.map((label) => `“${label}”`).join(", ");
    cleared.textContent = listed && `The table changed, so these options were cleared: ${listed}.`;
    cleared.hidden = !listed;
  }

  // A button for each set of options that a refusal advises, if the form has their fields.
  function showAdvice(advice, tryAgain) {
    const usable = advice.filter(({ options }) => options.every(([name]) => option(name)));
    const buttons = usable.map(({ label, options }) => {
      function onclick() {
        for (const [name, value] of options) {
          const earlier = option(name).type === "textarea" ? option(name).value.split("\n") : [];
          setOption(name, [...earlier.filter(Boolean), value]);
        }
        tryAgain();
      }
      return element("button", { type: "button", onclick }, label);
    });
    part("advice").replaceChildren(...buttons);
  }

  function showReport(files, { goThere }) {
    const result = part("result");
    const frame = result.querySelector("iframe");
    for (const link of result.querySelectorAll("a")) URL.revokeObjectURL(link.href);
    const links = [...files].map(([name, bytes]) => {
      const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
      return element("a", { href, download: name }, `${DOWNLOADS[name]} (${name.split(".")[1]})`);
    });
    const print = element("button", { type: "button", onclick: () => frame.contentWindow.print() }, "Print");
    result.firstElementChild.replaceChildren("Download:", ...links, print);
    frame.onload = () => {
      const page = frame.contentDocument.documentElement;
      new ResizeObserver(() => (frame.style.height = `${Math.ceil(page.offsetHeight) + 4}px`)).observe(page);
      if (!goThere) return;
      result.focus({ preventScroll: true });
      result.scrollIntoView({ block: "start", behavior: "instant" });
    };
    result.hidden = false;
    frame.srcdoc = new TextDecoder().decode(new Map(files).get("report.html"));
  }

  return { showUnderstood, showGrids, outdateGrids, showCleared, showAdvice, showReport };
})();

// A user's file as a grid on the Run page. It marks the cells that were read, and lets the user
// select a range and say what it holds. The ranges live in the form's “Cells” field, and only there.

window.RunGrid = (() => {
  const { element, option, setOption, clearOptions } = RunForm;
  const MOVES = {
    ArrowUp: [-1, 0],
    ArrowDown: [1, 0],
    ArrowLeft: [0, -1],
    ArrowRight: [0, 1],
    PageUp: [-10, 0],
    PageDown: [10, 0],
    Home: [0, -Infinity],
    End: [0, Infinity],
  };
  const HOW_TO_SELECT =
    "Shaded cells were read. If they are the wrong ones, select the ages and then each set of figures, " +
    "without their headings. Drag over the cells, or hold Shift and use the arrow keys, or type the range.";
  const ONLY_A_PART = " Only a part of this sheet is shown. Type a range that goes beyond it, such as B2:B900.";

  const clamp = (value, count) => Math.max(0, Math.min(value, count - 1));
  const between = (value, one, other) => Math.min(one, other) <= value && value <= Math.max(one, other);
  const button = (text, onclick) => element("button", { type: "button", onclick }, text);

  function tableOf({ name, letters, rows, used }) {
    const cells = rows.map(([number, texts]) =>
      texts.map((text, column) => {
        const cell = element("td", { tabIndex: -1, title: text }, text);
        cell.dataset.cell = `${letters[column]}${number}`;
        return cell;
      }),
    );
    const positions = new Map(rows.map(([number], position) => [number, position]));
    for (const [number, column] of used) {
      const cell = cells[positions.get(number)][column];
      cell.className = "used";
      cell.setAttribute("aria-description", "read");
    }
    const heading = (text, scope) => element("th", { scope }, text);
    const corner = heading(element("span", { className: "visually-hidden" }, "Row"), "col");
    const head = element("tr", {}, corner, ...letters.map((letter) => heading(letter, "col")));
    const body = rows.map(([number], row) => element("tr", {}, heading(number, "row"), ...cells[row]));
    const table = element("table", {}, element("thead", {}, head), element("tbody", {}, ...body));
    table.setAttribute("role", "grid");
    table.setAttribute("aria-label", `The cells of ${name}`);
    table.setAttribute("aria-multiselectable", "true");
    return { table, cells };
  }

  // As in a spreadsheet, a selection runs from an anchor to the active cell. Each is [row, column].
  function makeSelectable(table, cells, onSelect, onEnter) {
    let anchor = [0, 0];
    let active = [0, 0];
    const at = ([row, column]) => cells[row][column];
    const positionOf = (cell) => [cell.parentElement.sectionRowIndex, cell.cellIndex - 1];

    function rangeName() {
      const corner = (pick) => at([pick(anchor[0], active[0]), pick(anchor[1], active[1])]).dataset.cell;
      const [first, last] = [corner(Math.min), corner(Math.max)];
      return first === last ? first : `${first}:${last}`;
    }

    function select(position, extend) {
      at(active).tabIndex = -1;
      active = position;
      if (!extend) anchor = position;
      for (const cell of table.querySelectorAll("[aria-selected]")) cell.removeAttribute("aria-selected");
      cells.forEach((ofRow, row) => {
        if (!between(row, anchor[0], active[0])) return;
        const inside = ofRow.filter((_, column) => between(column, anchor[1], active[1]));
        for (const cell of inside) cell.setAttribute("aria-selected", "true");
      });
      at(active).tabIndex = 0;
      at(active).focus({ preventScroll: true });
      onSelect(rangeName());
    }

    // Past an edge of the grid, the selection goes on a cell at a time, and the grid scrolls with it.
    function drag(start) {
      let mouse = start;
      const ended = new AbortController();
      const timer = setInterval(() => {
        const box = table.parentElement.getBoundingClientRect();
        const past = (at, low, high) => (at > high) - (at < low);
        const [down, right] = [past(mouse.clientY, box.top, box.bottom), past(mouse.clientX, box.left, box.right)];
        if (down || right) move([down, right], true);
      }, 50);
      function onMove(event) {
        mouse = event;
        if (event.target.matches?.("td") && table.contains(event.target)) select(positionOf(event.target), true);
      }
      addEventListener("mousemove", onMove, { signal: ended.signal });
      addEventListener("mouseup", () => (clearInterval(timer), ended.abort()), { once: true });
    }

    function move([down, right], extend) {
      select([clamp(active[0] + down, cells.length), clamp(active[1] + right, cells[0].length)], extend);
      at(active).scrollIntoView({ block: "nearest", inline: "nearest", behavior: "instant" });
    }

    table.addEventListener("mousedown", (event) => {
      if (event.button !== 0 || !event.target.matches("td")) return;
      event.preventDefault();
      select(positionOf(event.target), event.shiftKey);
      drag(event);
    });
    table.addEventListener("keydown", (event) => {
      if (event.key === "Enter") {
        event.preventDefault();
        if (!table.querySelector("[aria-selected]")) select(active, false);
        onEnter();
      } else if (event.key in MOVES) {
        event.preventDefault();
        move(MOVES[event.key], event.shiftKey);
      }
    });
    at(active).tabIndex = 0;
  }

  // The ranges in a field such as “Cells”, as a map from each role to its ranges.
  function rangesIn(name) {
    const ranges = new Map();
    for (const text of option(name).value.trim().split(/[\s,;]+(?=\w+=)/).filter(Boolean)) {
      const [role, range = ""] = text.split("=");
      ranges.set(role, ranges.has(role) ? `${ranges.get(role)},${range}` : range);
    }
    return ranges;
  }

  function setRanges(name, ranges) {
    setOption(name, [...ranges].map(([role, range]) => `${role}=${range}`));
  }

  function listRanges(list, name, roles) {
    const ranges = rangesIn(name);
    const items = [...ranges].map(([role, range]) => {
      const remove = button("Remove", () => {
        ranges.delete(role);
        list.parentElement.querySelector(".range").focus();
        setRanges(name, ranges);
      });
      remove.setAttribute("aria-label", `Remove ${range}`);
      return element("li", {}, `${new Map(roles).get(role) ?? role}: ${range} `, remove);
    });
    list.replaceChildren(...items);
  }

  function sheetChooser(grid, side, prefix, readAgain) {
    const chooser = element("select", { className: "sheet" }, ...grid.sheets.map((title) => new Option(title, title)));
    chooser.value = grid.sheet;
    chooser.onchange = () => {
      setOption(`${prefix}sheet`, []);
      const cleared = clearOptions(side); // another sheet is another table
      setOption(`${prefix}sheet`, [chooser.value]);
      RunResults.showCleared(cleared);
      readAgain();
    };
    return element("label", {}, "Sheet", chooser);
  }

  function pointer(grid, prefix, roles, readAgain) {
    const range = element("input", { className: "range", placeholder: "B3:B9", autocomplete: "off" });
    const role = element("select", { className: "role" }, ...roles.map(([name, words]) => new Option(words, name)));

    function use(isAdded = false) {
      if (!range.value.trim()) return range.focus();
      if (grid.sheets.length > 1) setOption(`${prefix}sheet`, [grid.sheet]);
      const ranges = rangesIn(`${prefix}cells`);
      const earlier = isAdded && ranges.has(role.value) ? `${ranges.get(role.value)},` : "";
      setRanges(`${prefix}cells`, ranges.set(role.value, earlier + range.value.trim()));
      if (role.selectedIndex === 0 && !isAdded) role.selectedIndex = 1; // after the ages come the figures
      if (ranges.size > 1) readAgain({ keepFocus: true });
    }

    const fields = element(
      "div",
      { className: "pointer" },
      element("label", {}, "The cells", range),
      element("label", {}, "hold", role),
      button("Use these cells", () => use()),
      button("Add to its range", () => use(true)),
    );
    fields.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || event.target.matches("button")) return;
      event.preventDefault(); // which would submit the form
      use();
    });
    const list = element("ul", { className: "ranges" });
    list.setAttribute("aria-live", "polite");
    const again = Object.assign(button("Read the cells again", readAgain), { className: "again" });
    const showRanges = () => {
      listRanges(list, `${prefix}cells`, roles);
      again.textContent = list.children.length ? "Read these cells" : "Read the file again";
    };
    showRanges();
    return { range, role, parts: [fields, list, again], showRanges };
  }

  // Makes the grid of the "data" or the "mortality" file. `readAgain` asks Python to read the form.
  function make(side, grid, readAgain, outcome = "") {
    const prefix = side === "data" ? "" : `${side}_`;
    const { table, cells } = tableOf(grid);
    const { range, role, parts, showRanges } = pointer(grid, prefix, RUN.roles[side], readAgain);
    const section = element("section", { className: "grid" }, element("strong", {}, grid.name));
    section.dataset.side = side;
    if (grid.sheets.length > 1) section.append(sheetChooser(grid, side, prefix, readAgain));
    section.append(element("p", { className: "help" }, HOW_TO_SELECT + (grid.whole ? "" : ONLY_A_PART)));
    if (cells.length) {
      makeSelectable(table, cells, (name) => (range.value = name), () => role.focus());
      section.append(element("div", { className: "cells" }, table));
    }
    const said = element("p", { className: "outcome", role: "status" }, outcome);
    section.append(...parts, said);
    // The grid's own fields are no entries: they change nothing until they are used.
    section.addEventListener("input", (event) => event.stopPropagation());

    // After a change to the entries, nobody knows which cells would be read.
    function outdate() {
      for (const cell of table.querySelectorAll(".used")) {
        cell.removeAttribute("class");
        cell.removeAttribute("aria-description");
      }
      said.textContent = "";
      showRanges();
    }
    return { section, outdate };
  }

  return { make };
})();

/* Filters the ledger's page by paper and verdict. The choice is kept in the address. */
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  const form = document.querySelector(".ledger-filter");
  if (!form) return;
  const sections = form.closest("section").querySelectorAll(":scope > section");
  const keep = (element, isKept) => element.classList.toggle("filtered-out", !isKept);
  const rowsIn = (element) => {
    const tables = [...element.querySelectorAll("table")];
    const ofRows = tables.filter((table) => table.querySelector("th:last-child").textContent.trim() === "Verdict");
    return ofRows.flatMap((table) => [...table.tBodies[0].rows]);
  };

  // Returns how many rows of this paper are left. An error's words go with the table that follows them.
  function filterPaper(section, verdict) {
    const isKept = (row) => !verdict || row.lastElementChild.textContent.trim() === verdict;
    for (const part of section.querySelectorAll(":scope > section")) {
      keep(part, !verdict || rowsIn(part).some(isKept));
      let isInKeptBlock = true;
      for (const child of [...part.children].slice(1).reverse()) {
        if (rowsIn(child).length) isInKeptBlock = rowsIn(child).some(isKept);
        keep(child, isInKeptBlock);
      }
    }
    for (const row of rowsIn(section)) keep(row, isKept(row));
    return rowsIn(section).filter(isKept).length;
  }

  function filter() {
    const [paper, verdict] = [form.paper.value, form.verdict.value];
    let count = 0;
    for (const section of sections) {
      const name = section.querySelector("[data-paper]")?.dataset.paper;
      const left = name && [name, ""].includes(paper) ? filterPaper(section, verdict) : 0;
      keep(section, left > 0 || !(paper || verdict));
      count += left;
    }
    form.querySelector("[role=status]").textContent = `${count} ${count === 1 ? "row" : "rows"}`;
  }

  function changed() {
    filter();
    const chosen = [...new FormData(form)].filter(([, value]) => value);
    history.replaceState(null, "", chosen.length ? `?${new URLSearchParams(chosen)}` : location.pathname);
  }

  for (const [name, value] of new URLSearchParams(location.search)) {
    if ([...(form.elements[name]?.options ?? [])].some((option) => option.value === value)) form[name].value = value;
  }
  form.addEventListener("input", changed);
  // A link in the contents may lead to a section that the filter hides.
  window.addEventListener("hashchange", () => {
    const target = document.getElementById(location.hash.slice(1));
    if (!target?.closest(".filtered-out")) return;
    form.reset();
    changed();
    target.scrollIntoView();
  });
  form.hidden = false;
  filter();
});

/* Makes Sphinx's output readable by keyboard, by screen reader and on a phone. */
"use strict";

// The bibliography is marked as a list, but its entries are not marked as items.
document.addEventListener("DOMContentLoaded", () => {
  for (const entry of document.querySelectorAll(".citation-list > .citation")) entry.setAttribute("role", "listitem");
});

// On a narrow screen, a tap enlarges a figure.
document.addEventListener("DOMContentLoaded", () => {
  for (const image of document.querySelectorAll("article img:not(:has(+ .explorer))")) {
    const frame = Object.assign(document.createElement("div"), { className: "zoom" });
    image.replaceWith(frame);
    frame.append(image);
    frame.addEventListener("click", () => frame.classList.toggle("enlarged"));
  }
});

// Say so under every table, equation and listing that scrolls sideways, and let the keyboard reach it.
window.addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  const BOXES = "div.math, div.math > mjx-container, pre, .output, .pst-scrollable-table-container";
  const hints = new Map();
  const mark = () => {
    for (const box of document.querySelectorAll(`article :is(${BOXES})`)) {
      const scrolls = box.scrollWidth > box.clientWidth + 1 && getComputedStyle(box).overflowX !== "visible";
      if (scrolls && !hints.has(box)) {
        const hint = Object.assign(document.createElement("p"), { className: "scroll-hint", textContent: "Scroll sideways for the rest →" });
        (box.closest("div.math") ?? box).after(hint);
        hints.set(box, hint);
        box.tabIndex = 0;
      }
      if (hints.has(box)) hints.get(box).hidden = !scrolls;
    }
  };
  mark();
  window.addEventListener("resize", mark);
  document.addEventListener("click", mark);
  document.addEventListener("toggle", mark, { capture: true });
});

/* Turns each <div class="explorer" data-spec="..."> into controls, an answer and a chart.
   A control is [name, label, min, max, step, default], or [name, label] for a text box.
   The settings that differ from their defaults are kept in the address. */
"use strict";

(() => {
  const SERIES = [["#0072b2", "none"], ["#d55e00", "7 4"], ["#009e73", "2 3"]];
  // On the page, book.css puts the theme's colours in place of these.
  const colour = (i) => ({ class: `series-${i}`, color: SERIES[i][0] });
  const stroke = (i) => ({ ...colour(i), fill: "none", stroke: "currentColor", "stroke-width": 2.5, "stroke-dasharray": SERIES[i][1] });

  function add(parent, tag, attributes = {}, text = "") {
    const element = document.createElementNS(
      tag === "svg" ? "http://www.w3.org/2000/svg" : parent.namespaceURI,
      tag,
    );
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return parent.appendChild(element);
  }

  function ticks(low, high) {
    const unit = 10 ** Math.floor(Math.log10((high - low) / 5));
    const step = unit * [1, 2, 5, 10].find((n) => (high - low) / (n * unit) <= 6);
    const [first, last] = [Math.ceil(low / step), Math.floor(high / step + 1e-9)];
    return Array.from({ length: last - first + 1 }, (_, i) => +((first + i) * step).toPrecision(8));
  }

  // The chart is whole in itself, with its key and its colours, so that it can be saved.
  function draw(holder, chart, width) {
    const [lines, bars] = [Object.entries(chart.lines ?? {}), Object.entries(chart.bars ?? {})];
    const [left, base, keyTop] = [52, 226, 286];
    const height = 270 + 20 * lines.length + 6;
    const font = { "font-family": "sans-serif", "font-size": 13, fill: "currentColor" };
    const svg = add(holder, "svg", { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": chart.answer, ...font });
    const points = lines.flatMap(([, line]) => line);
    const heights = [...points.map((p) => p[1]), ...bars.map((bar) => bar[1])];
    const top = chart.top ?? (1.12 * Math.max(...heights) || 1);
    const xs = points.length ? points.map((p) => p[0]) : [0, bars.length];
    const [low, high] = [Math.min(...xs), Math.max(...xs)];
    const x = (value) => left + ((value - low) / (high - low)) * (width - left - 14);
    const y = (value) => base - (value / top) * (base - 10);
    const label = (text, at, more = {}) => add(svg, "text", { x: at[0], y: at[1], "text-anchor": "middle", ...more }, text);

    for (const tick of ticks(0, top)) {
      add(svg, "line", { x1: x(low), x2: x(high), y1: y(tick), y2: y(tick), class: "rule", stroke: "#ddd" });
      label(tick, [left - 6, y(tick) + 4], { "text-anchor": "end" });
    }
    label(chart.y, [-base / 2, 13], { transform: "rotate(-90)" });
    bars.forEach(([name, value], i) => {
      const box = { x: x(i + 0.15), y: y(value), width: x(0.7) - x(0), height: base - y(value) };
      add(svg, "rect", { ...box, ...colour(+(i === bars.length - 1)) });
      label(value.toFixed(1), [x(i + 0.5), y(value) - 5]);
      name.split(/ (?=\w+$)/).forEach((words, row) => label(words, [x(i + 0.5), base + 18 + 16 * row]));
    });
    if (!lines.length) return svg;
    for (const tick of ticks(low, high)) label(tick, [x(tick), base + 18]);
    label(chart.x, [(left + width) / 2, base + 39]);
    lines.forEach(([name, line], i) => {
      const move = (j) => (Number.isFinite(line[j - 1]?.[1]) ? "L" : "M");
      const d = line.map(([a, b], j) => (Number.isFinite(b) ? `${move(j)}${x(a)},${y(b)}` : ""));
      add(svg, "path", { d: d.join(""), ...stroke(i) });
      add(svg, "line", { x1: left, x2: left + 28, y1: keyTop + 20 * i - 4, y2: keyTop + 20 * i - 4, ...stroke(i) });
      label(name, [left + 36, keyTop + 20 * i], { "text-anchor": "start" });
    });
    const [a, b] = chart.point;
    if (Number.isFinite(b)) add(svg, "circle", { cx: x(a), cy: y(b), r: 5 });
    return svg;
  }

  async function asFile(chart, kind) {
    const svg = draw(document.createElement("div"), chart, 640);
    const { width, height } = svg.viewBox.baseVal;
    for (const [name, value] of Object.entries({ width, height })) svg.setAttribute(name, value);
    svg.prepend(add(svg, "rect", { width, height, fill: "white" }));
    const address = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(svg))}`;
    if (kind === "svg") return address;
    const image = Object.assign(new Image(), { src: address });
    await image.decode();
    const canvas = Object.assign(document.createElement("canvas"), { width: 3 * width, height: 3 * height });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return canvas.toDataURL();
  }

  // The figure's links give the chart as it is set, under the name of its caption.
  function offerFiles(figure, currentChart) {
    for (const link of figure.querySelectorAll(".figure-files a")) {
      link.addEventListener("click", async (event) => {
        const chart = currentChart();
        if (!chart) return;
        event.preventDefault();
        const kind = link.textContent.toLowerCase();
        const chapter = location.pathname.split("/").pop().replace(".html", "");
        const words = `${chapter} ${chart.caption.split(". ")[0]}`.toLowerCase().replace(/-(?=\d)/g, "minus ")
          .replace("β", "beta").replace(/,(?=\d)/g, "");
        const download = `${words.match(/[a-z]+|\d+(?:\.\d+)?/g).join("-")}.${kind}`;
        Object.assign(document.createElement("a"), { href: await asFile(chart, kind), download }).click();
      });
    }
  }

  function start(root) {
    const spec = JSON.parse(root.dataset.spec);
    const address = new URL(location.href);
    const panel = add(root, "div", { class: "controls" });
    const controls = spec.controls.map(([name, words, min, max, step, initial = ""]) => {
      const slider = min !== undefined;
      const field = add(panel, "div", { class: slider ? "" : "wide" });
      add(field, "label", { for: `explorer-${name}` }, words);
      const shown = add(field, "b", { "aria-hidden": "true" });
      const kind = slider
        ? { type: "range", min, max, step }
        : { type: "text", placeholder: "For example: 71 254 221 129 64 21 5" };
      const input = add(field, "input", { id: `explorer-${name}`, name, ...kind });
      const linked = address.searchParams.get(name);
      input.value = linked !== null && (!slider || Number.isFinite(+linked)) ? linked : initial;
      return { name, input, shown, slider, initial: String(initial) };
    });
    const answer = add(root, "p", { class: "answer", role: "status" });
    const holder = add(root, "div");
    const footer = add(root, "p", { class: "hint" }, "The page's address keeps these settings. ");
    const reset = add(footer, "button", { type: "button" }, "Reset");
    const figure = root.closest("figure");
    const caption = document.createElement("span");
    caption.className = "live-caption";
    figure.querySelector(".caption-text").after(caption);
    let chart;
    offerFiles(figure, () => chart);

    function redraw() {
      const values = {};
      for (const { name, input, shown, slider } of controls) {
        values[name] = slider ? input.valueAsNumber : input.value;
        shown.textContent = slider ? input.value : "";
      }
      holder.replaceChildren();
      try {
        chart = window.explorerModels[spec.model](spec.data, values);
        caption.textContent = chart.caption;
        answer.textContent = chart.answer;
        root.dataset.results = JSON.stringify(chart.results);
        draw(holder, chart, Math.max(holder.clientWidth, 260));
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        chart = undefined;
        answer.textContent = error.message;
        delete root.dataset.results;
      }
    }

    let pending;
    function changed() {
      redraw();
      for (const { name, input, initial } of controls) {
        if (input.value === initial) address.searchParams.delete(name);
        else address.searchParams.set(name, input.value);
      }
      address.hash = figure.id;
      clearTimeout(pending); // browsers limit how often the address may change
      pending = setTimeout(() => history.replaceState(null, "", address), 100);
    }

    panel.addEventListener("input", changed);
    // The theme turns the page on the arrow keys, which here must move a slider.
    panel.addEventListener("keydown", (event) => event.key.startsWith("Arrow") && event.stopPropagation());
    reset.addEventListener("click", () => {
      for (const { input, initial } of controls) input.value = initial;
      changed();
    });
    let width = 0;
    new ResizeObserver(() => {
      if (root.clientWidth !== width) requestAnimationFrame(redraw);
      width = root.clientWidth;
    }).observe(root);
    figure.classList.add("has-explorer");
    redraw();
  }

  document.addEventListener("DOMContentLoaded", () => document.querySelectorAll(".explorer").forEach(start));
})();

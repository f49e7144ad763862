// A bar above a live notebook. It runs the notebook on opening, and can rename, download or reset it.
"use strict";

const exercise = new URLSearchParams(location.search).get("exercise");
const site = new URL("../../", location.href).href;
const NO_PYTHON = "Python could not be fetched. Check your connection, and reload. Your work is kept.";
const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

const bar = document.createElement("div");
bar.id = "live-bar";
bar.innerHTML = `
  <a href="../../index.html">← The book</a>
  <button type="button" id="live-run" disabled>Run all</button>
  <button type="button" id="live-rename" disabled>Rename</button>
  <button type="button" id="live-download" disabled>Download</button>
  <button type="button" id="live-reset" disabled>Reset</button>
  <span id="live-status" role="status"></span>`;
document.body.append(bar);

function tell(state, words) {
  bar.dataset.state = state;
  bar.querySelector("#live-status").textContent = words;
}

// Counts what the student does, so that nothing moves the cursor or the page after they have.
let acts = 0;
for (const kind of ["keydown", "pointerdown", "wheel"]) addEventListener(kind, () => (acts += 1), { capture: true, passive: true });
let latestRun = 0;

async function openedPanel() {
  while (!window.jupyterapp?.serviceManager) await pause(100);
  await window.jupyterapp.serviceManager.ready;
  const exists = await window.jupyterapp.serviceManager.contents.get(LiveFile.asked).then(({ type }) => type === "notebook", () => false);
  if (!exists) return undefined;
  while (!window.jupyterapp.shell.currentWidget?.sessionContext) await pause(100);
  const panel = window.jupyterapp.shell.currentWidget;
  await panel.context.ready;
  return panel;
}

// Pyodide only logs a failure to fetch these, and then waits for ever.
async function canFetchPython() {
  const config = JSON.parse(document.getElementById("jupyter-config-data").textContent);
  const { pyodideUrl } = config.litePluginSettings["@jupyterlite/pyodide-kernel-extension:kernel"];
  const isThere = (name) => fetch(new URL(name, new URL(pyodideUrl, location.href)), { method: "HEAD" }).then(({ ok }) => ok, () => false);
  const found = await Promise.all(["pyodide.mjs", "pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json"].map(isThere));
  return found.every(Boolean);
}

// Jupyter takes a relative link for one of its own files. An absolute one also works in a download.
function linkToSite(notebook) {
  for (const { model } of notebook.widgets.filter((cell) => cell.model.type === "markdown")) {
    const source = model.sharedModel.getSource();
    if (source.includes("](../../")) model.sharedModel.setSource(source.replaceAll("](../../", `](${site}`));
  }
}

// Nothing depends on an answer, which may be half typed, so an error in one stops nothing.
const isAnswer = (cell) => cell.model.getMetadata("tags")?.includes("your-answer");

function firstFailedCell(notebook) {
  const hasFailed = (cell) => cell.model.outputs?.toJSON().some((one) => one.output_type === "error");
  return notebook.widgets.find((cell) => hasFailed(cell) && !isAnswer(cell));
}

async function show(notebook, cell) {
  notebook.deselectAll();
  notebook.activeCellIndex = notebook.widgets.indexOf(cell); // which unfolds the headings above it
  await pause(100);
  cell.node.scrollIntoView({ block: "start" });
}

// Opens the folded headings above a cell, nearest first, until it shows.
function unfold(notebook, cell) {
  const above = notebook.widgets.slice(0, notebook.widgets.indexOf(cell)).reverse();
  for (const heading of above) {
    if (cell.isHidden && heading.headingCollapsed) heading.headingCollapsed = false;
  }
}

function tellReady(notebook) {
  const differs = (cell) => JSON.stringify(cell.model.outputs?.toJSON() ?? []).includes("no longer match");
  const differing = notebook.widgets.filter(differs);
  for (const cell of differing) unfold(notebook, cell);
  if (differing.length) tell("ready", "Ready. Some results now differ from the book's; they are open, and say so.");
  else tell("ready", "Ready. Change a number, then Run all; Shift+Enter runs one cell.");
}

// Jupyter's own "Run All" ends at the foot of the page. This leaves the reader where they are.
async function runAll(panel) {
  const notebook = panel.content;
  const cells = notebook.widgets.filter((cell) => cell.model.type === "code");
  const button = bar.querySelector("#live-run");
  const [thisRun, actsBefore] = [++latestRun, acts];
  button.disabled = true;
  for (const [position, cell] of cells.entries()) {
    if (position > 0) tell("running", `Running cell ${position + 1} of ${cells.length}…`);
    const reply = await cell.constructor.execute(cell, panel.sessionContext).catch(() => {});
    if (thisRun !== latestRun) return;
    cell.model.trusted = true;
    if (reply && reply.content.status !== "ok" && !isAnswer(cell)) break;
  }
  button.disabled = false;
  const failed = firstFailedCell(notebook);
  if (!failed) return tellReady(notebook);
  if (/No module named '(numpy|pandas|matplotlib|paperlib)'/.test(JSON.stringify(failed.model.outputs.toJSON()))) {
    return tell("stopped", NO_PYTHON);
  }
  tell("stopped", "A cell has stopped with an error. Mend it and run all again, or reset.");
  if (acts === actsBefore) await show(notebook, failed);
}

function onKernelStatus(panel, status) {
  if (["restarting", "dead"].includes(status)) {
    latestRun += 1; // the run in progress will never get its reply
    bar.querySelector("#live-run").disabled = false;
    if (status === "dead") tell("stopped", "Python has stopped. Your work is kept; reload the page.");
    else tell("restarted", "Python was restarted, and has forgotten its results. Press Run all.");
  } else if (status === "idle" && bar.dataset.state === "stopped" && bar.textContent.includes("A cell") && !firstFailedCell(panel.content)) {
    tell("ready", "That cell now runs. Press Run all for those after it.");
  }
}

function download(panel) {
  const text = JSON.stringify(panel.context.model.toJSON(), null, 1);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/x-ipynb+json" }));
  link.download = panel.context.path.split("/").pop();
  link.click();
}

// Edits are kept in the browser's storage. Without that copy, the site's own notebook opens.
async function reset(panel) {
  if (!confirm("Throw away your changes to this notebook, and start again from the book's?")) return;
  panel.context.model.readOnly = true;
  panel.context.model.dirty = false;
  await window.jupyterapp.serviceManager.contents.delete(panel.context.path).catch(() => {});
  LiveFile.reopenTheBooks();
}

// Two tabs that set up the browser's storage at the same moment can fail to open their notebooks.
// By a second try the storage is there.
function tryAgainOnce() {
  if (sessionStorage.getItem("live-tried-again")) {
    tell("stopped", "The notebook did not open. Reload the page.");
  } else {
    sessionStorage.setItem("live-tried-again", "yes");
    location.reload();
  }
}

async function start() {
  await LiveFile.claim();
  tell("starting", "Starting Python in your browser. The first time, this can take a minute…");
  addEventListener("unhandledrejection", tryAgainOnce);
  const panel = await openedPanel();
  removeEventListener("unhandledrejection", tryAgainOnce);
  if (!panel && LiveFile.original !== LiveFile.asked) return LiveFile.reopenTheBooks();
  if (!panel) return tell("stopped", `There is no notebook “${LiveFile.asked}” here. Open one from a chapter of the book.`);

  const back = bar.querySelector("a");
  back.href = `${site}notebooks/${LiveFile.original.replace(".ipynb", ".html")}`;
  back.onclick = (event) => {
    event.preventDefault();
    panel.context.save().finally(() => location.assign(back.href));
  };
  LiveFile.follow(panel.context);
  linkToSite(panel.content);
  const enable = (name, onclick) => Object.assign(bar.querySelector(`#live-${name}`), { onclick, disabled: false });
  enable("rename", () => window.jupyterapp.commands.execute("application:rename"));
  enable("download", () => download(panel));
  enable("reset", () => reset(panel));
  const asked = panel.content.widgets.find((cell) => cell.model.id === exercise);
  const showExercise = () => asked && acts === 0 && show(panel.content, asked);
  await showExercise();

  if (!(await canFetchPython())) return tell("stopped", NO_PYTHON);
  await panel.sessionContext.ready;
  panel.sessionContext.statusChanged.connect((_, status) => onKernelStatus(panel, status));
  enable("run", () => {
    tell("running", "Running…");
    return runAll(panel);
  });
  await runAll(panel);
  if (bar.dataset.state === "ready") await showExercise(); // the outputs above it have moved it
}

start().catch((error) => tell("stopped", `The notebook stopped (${error.message}). Reload the page.`));

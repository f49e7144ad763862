// The Run page: it sends the form's requests to Python, and keeps what is shown true to the entries.

(() => {
  const { form, field, part, list, read, choice, parameters, entries, fill, DEFAULTS } = RunForm;
  const FROM_FOLDER =
    "This page was opened from a folder, and there a browser will not run Python. " +
    "In the site's folder, run “paperlib serve .”, which opens the site.";
  const NOT_KEPT = "This browser will not keep your entries, so a reload would lose them.";
  const FILES = ["data", "mortality"];
  class Changed extends Error {}
  let reading = {}; // Python's last reply on the data, or as much of it as still holds
  let understood = false;
  let busy = false;
  let edits = 0;
  let lastEntries = DEFAULTS;

  const tell = (text) => (part("status").textContent = text);
  const warn = (text) => Object.assign(part("unavailable"), { textContent: text, hidden: false });
  const keep = (name, value) => RunMemory.keep(name, value).catch(() => warn(NOT_KEPT));
  const readAgain = ({ keepFocus } = {}) => attempt(understand, keepFocus);

  function keepEntries() {
    lastEntries = entries();
    const address = RunAddress.current();
    if (address !== location.search) RunMemory.setAddress(address);
    Object.assign(part("share"), { hidden: !RunAddress.isShareable() }).querySelector("a").href = address;
    try {
      RunMemory.note("entries", { address, values: lastEntries });
    } catch {
      warn(NOT_KEPT);
    }
  }

  function showProgress({ step, text }) {
    form.querySelector("progress").value = step;
    tell(text);
  }

  // Each job takes the entries as they were at one moment, and gives up if they change.
  async function reply(request, files, asOf) {
    const found = await RunPython.ask(request, files, showProgress);
    if (asOf !== edits) throw new Changed();
    return found;
  }

  const refusal = ({ error, advice, asks_for }) => Object.assign(new Error(error), { advice, asksFor: asks_for });

  async function understand({ request, files, asOf }) {
    const chosen = choice();
    const found = await reply({ ...request, action: "understand", choice: chosen }, files, asOf);
    reading = { choices: reading.choices, ...found };
    keep("reading", reading);
    RunResults.showGrids(found.grids ?? {}, readAgain, found.tfr);
    RunResults.showUnderstood(found);
    if (found.error) throw refusal(found);
    list(found.choices);
    keepEntries();
    const isListed = (value) => found.choices.flat().includes(value);
    const missing = RunAddress.isShareable() && Object.values(chosen).find((value) => !isListed(value));
    if (missing) throw new Error(`The data have no “${missing}”. Choose again under “Your data”.`);
    understood = true;
    return "The data were read.";
  }

  async function run(job) {
    if (!understood) await understand(job);
    const { request, files, asOf } = job;
    const options = { ...request.options, ...choice() };
    const whole = { ...request, options, action: "run", parameters: parameters() };
    const found = await reply(whole, files, asOf);
    if (found.error) throw refusal(found);
    RunResults.showReport(found.files, { goThere: true });
    await keep("report", found.files);
    return "The report is below.";
  }

  async function withLatestEntries(job) {
    const asOf = edits;
    const { request, files } = await read();
    return job({ request, files, asOf }).catch((error) => {
      if (error instanceof Changed) return withLatestEntries(job);
      throw error;
    });
  }

  function setBusy(now) {
    busy = now;
    // Not `disabled`, which would take the focus from someone at the keyboard.
    for (const name of ["run", "understand"]) field(name).setAttribute("aria-disabled", now);
    field("cancel").hidden = form.querySelector("progress").hidden = !now;
  }

  function hideError() {
    part("error").hidden = true;
    RunResults.showAdvice([]);
  }

  function showError({ message, advice = [], asksFor }, tryAgain, keepFocus) {
    Object.assign(part("error"), { textContent: message, hidden: false });
    RunResults.showAdvice(advice, tryAgain);
    const namesAField = ({ name, label }) => !name.endsWith("cells") && message.includes(`“${label}”`);
    if (!part("advice").children.length && RUN.options.some(namesAField)) part("more").open = true;
    if (keepFocus) return;
    if (!understood) part("grids").scrollIntoView({ block: "nearest", behavior: "instant" });
    const wanted = asksFor && field(asksFor);
    (wanted?.checkVisibility() ? wanted : part("error")).focus();
  }

  async function attempt(job, keepFocus = false) {
    if (busy) return;
    setBusy(true);
    hideError();
    if (job === run) part("result").hidden = true; // an earlier report must not pass for this one
    try {
      if (location.protocol === "file:") throw new Error(FROM_FOLDER);
      tell(await withLatestEntries(job));
    } catch (error) {
      const isCancelled = error.name === "AbortError";
      tell(isCancelled ? "Cancelled. Your entries are kept." : "");
      if (!isCancelled) showError(error, () => attempt(job), keepFocus);
    } finally {
      setBusy(false);
    }
  }

  // Ranges, sheets and units belong to one table. In the next, they could give a wrong answer unseen.
  function clearOptionsOf(sides) {
    const cleared = sides.flatMap(RunForm.clearOptions);
    if (cleared.length) RunResults.showCleared(cleared);
  }

  // A grid stays while its cells do, so that the user can go on selecting in it.
  function outdateReading(edited) {
    const replaced = RunForm.replacedSides(lastEntries, entries(), edited);
    clearOptionsOf(replaced);
    const stale = edited === "pasted" ? ["data"] : replaced;
    const kept = Object.entries(reading.grids ?? {}).filter(([side, grid]) => grid && !stale.includes(side));
    const grids = Object.fromEntries(kept.map(([side, grid]) => [side, { ...grid, used: [] }]));
    reading = { grids, choices: replaced.includes("data") ? [] : reading.choices };
    keep("reading", reading);
    understood = false;
    if (stale.length) RunResults.showGrids(grids, readAgain);
    RunResults.outdateGrids();
    RunResults.showUnderstood({});
    list(reading.choices ?? []);
  }

  async function copyOf(file) {
    return file && { name: file.name, bytes: await file.arrayBuffer() };
  }

  function onEdit({ target }) {
    edits += 1;
    if (!busy && (understood || !part("result").hidden)) tell("Press Run for the new entries.");
    part("result").hidden = true;
    RunMemory.forget("report");
    hideError();
    if (understood || target.dataset.option) RunResults.showCleared([]);
    if (FILES.includes(target.name)) keep(target.name, copyOf(target.files[0]));
    if (!target.dataset.parameter) outdateReading(target.name);
    keepEntries();
  }

  async function restoreFiles() {
    const inUse = [];
    for (const name of FILES) {
      const copy = await RunMemory.recall(name);
      if (!copy) continue;
      const transfer = new DataTransfer();
      transfer.items.add(new File([copy.bytes], copy.name));
      field(name).files = transfer.files;
      if (!field(name).closest("[hidden]:not(form)")) inUse.push(copy.name);
    }
    if (inUse.length) tell(`The page kept its copy of ${inUse.join(" and ")}. If you change a file, choose it again.`);
  }

  async function restoreAll(values) {
    reading = (await RunMemory.recall("reading")) ?? {};
    fill(values, reading.choices);
    RunResults.showGrids(reading.grids ?? {}, readAgain, reading.tfr);
    RunResults.showUnderstood(reading);
    if (reading.error) showError(refusal(reading), readAgain);
    const report = await RunMemory.recall("report");
    if (report) RunResults.showReport(report, { goThere: false });
  }

  // A case in the address is taken whole. A chapter alone is put to the data that the tab has.
  function followAddress(kept = DEFAULTS) {
    const given = RunAddress.given();
    const rest = given.source ? { ...DEFAULTS, pasted: kept.pasted } : { ...kept, location: "", year: "" };
    const refused = fill({ ...rest, ...given }).filter((name) => name in given);
    if (!given.source) clearOptionsOf(RunForm.replacedSides(kept, entries()));
    for (const name of ["reading", "report"]) RunMemory.forget(name);
    if (refused.length) warn(`The address asks for “${given[refused[0]]}”, which this page does not offer here.`);
    else if (given.source) tell("This case is filled in from the address. Press Run.");
  }

  async function start() {
    const kept = RunMemory.noted("entries");
    if (kept && [kept.address, ""].includes(location.search)) await restoreAll(kept.values);
    else followAddress(kept?.values);
    await restoreFiles();
    if (kept || location.search) keepEntries();
    if (location.protocol === "file:") warn(FROM_FOLDER);
    RunMemory.dropOld();
  }

  form.addEventListener("submit", (event) => {
    event.preventDefault();
    attempt(run);
  });
  // On `input`, not `change`: that comes on leaving a field, and would move Run from under a click.
  form.addEventListener("input", onEdit);
  field("understand").onclick = readAgain;
  field("cancel").onclick = () => {
    RunPython.cancel();
    field("run").focus();
  };
  field("forget").onclick = async () => {
    if (!confirm("Clear your entries, files and report from this browser?")) return;
    await RunMemory.clear();
    location.replace(location.pathname);
  };
  start().finally(() => (form.hidden = false));
})();

// The Run page's form: it builds the fields that RUN describes, and turns them into a request.
// Whatever comes from a user or a file is set as text, never as HTML.

window.RunForm = (() => {
  const form = document.getElementById("run");
  const field = (name) => form.elements.namedItem(name);
  const part = (name) => document.getElementById(`run-${name}`);
  const option = (name) => document.getElementById(`option-${name}`);
  const chapter = () => RUN.chapters.find(({ name }) => name === field("chapter").value);

  function element(tag, properties = {}, ...children) {
    const made = Object.assign(document.createElement(tag), properties);
    made.append(...children);
    return made;
  }

  // Offers these [value, text] pairs, and keeps the choice if it is still among them.
  function offer(select, pairs) {
    const chosen = select.value;
    select.replaceChildren(...pairs.map(([value, text]) => new Option(text ?? value, value)));
    if (pairs.some(([value]) => value === chosen)) select.value = chosen;
    return select;
  }

  function labelled(label, help, control) {
    const id = `help-${control.id}`;
    control.setAttribute("aria-describedby", id);
    const name = element("label", { htmlFor: control.id }, label);
    return element("div", {}, name, control, element("small", { id }, help));
  }

  function parameterField(of, { name, type, default: value, help, range }) {
    const choices = range.includes(" or ");
    const control = choices
      ? offer(element("select"), range.split(" or ").map((word) => [word]))
      : element("input", { placeholder: [value ?? "not set"].flat().join(", "), autocomplete: "off" });
    Object.assign(control, { id: `${of}-${name}`, value: [value ?? []].flat().join(", ") });
    Object.assign(control.dataset, { parameter: name, type });
    const sentence = help[0].toUpperCase() + help.slice(1);
    return labelled(name, range && !choices ? `${sentence}; ${range}` : sentence, control);
  }

  function parameterFields({ name, parameters }) {
    const grid = (some) => element("div", { className: "fields" }, ...some.map((p) => parameterField(name, p)));
    const minor = parameters.filter(({ help }) => help.startsWith("polic"));
    const group = element("div", {}, grid(parameters.filter((p) => !minor.includes(p))));
    if (minor.length) group.append(element("details", {}, element("summary", {}, "The other policies"), grid(minor)));
    group.dataset.chapter = name;
    return group;
  }

  function optionField({ name, label, hint, help, many }) {
    const control = hint.startsWith("{")
      ? offer(element("select"), [["", "as the file suggests"], ...hint.slice(1, -1).split(",").map((word) => [word])])
      : element(many ? "textarea" : "input", { placeholder: hint, autocomplete: "off", rows: 2 });
    control.id = `option-${name}`;
    control.dataset.option = name;
    const plain = help.replace("repeatable", "one to a line").replace(", or a file of ratios", "");
    return labelled(label, plain, control);
  }

  function setOption(name, lines) {
    option(name).value = lines.join("\n");
    option(name).dispatchEvent(new Event("input", { bubbles: true }));
  }

  // The sides whose cells an option describes. The sex ratio is a figure, and describes none.
  function sidesOf(name) {
    if (name === "sex_ratio") return [];
    if (name.startsWith("mortality_")) return ["mortality"];
    if (!["death_units", "radix", "survival"].includes(name)) return ["data"];
    // With no life-table file, survival is among the data.
    return field("life").value === "file" ? ["mortality"] : ["mortality", "data"];
  }

  // Clears the options for reading "data" or "mortality". Returns the labels of those that were set.
  function clearOptions(side) {
    const wereSet = RUN.options.filter(({ name }) => sidesOf(name).includes(side) && option(name).value);
    for (const { name } of wereSet) option(name).value = "";
    return wereSet.map(({ label }) => label);
  }

  // Whether two texts are one table but for one figure, which may be half typed or still empty.
  function isCorrection(before, after) {
    const separator = ["\t", ";", ","].find((mark) => before.includes(mark)) ?? " ";
    const rowsOf = (text) => text.replace(/\n+$/, "").split("\n").map((line) => line.split(separator));
    const [old, now] = [rowsOf(before), rowsOf(after)];
    const shape = (rows) => String(rows.map((row) => row.length));
    if (!before.trim() || shape(old) !== shape(now)) return false;
    const pairs = old.flatMap((row, index) => row.map((cell, column) => [cell, now[index][column]]));
    const changed = pairs.filter(([one, other]) => one !== other);
    const isFigure = (cell) => /^\P{L}*(\d|$)/u.test(cell);
    return changed.length <= 1 && changed.flat().every(isFigure);
  }

  // The sides, of "data" and "mortality", for which two sets of entries give different tables.
  // Entries hold no files, so `edited` names the field that was edited.
  function replacedSides(before, after, edited) {
    const differ = (...names) => names.some((name) => before[name] !== after[name]);
    const isOtherTable = {
      file: () => edited === "data",
      paste: () => differ("pasted") && !isCorrection(before.pasted, after.pasted),
      example: () => differ("example") || (!after.example && differ("chapter")),
      country: () => differ("country", "country_year", "chapter"),
    }[after.source];
    const sides = [];
    if (differ("source") || isOtherTable()) sides.push("data");
    if (differ("life") || edited === "mortality") sides.push("mortality");
    return sides;
  }

  // Why the chosen country cannot answer the chosen question; empty if it can.
  function countryProblem() {
    if (field("source").value !== "country" || chapter().countries) return "";
    return (
      `This question needs figures on contraception, and the UN's for ${field("country").value} give only ` +
      "births, deaths and numbers of women. Give a table of your own, or choose a question that takes a country."
    );
  }

  // Shows the fields that go with the chosen chapter, source and survival.
  function arrange() {
    const { population, example, factSheet } = chapter();
    const problem = countryProblem();
    Object.assign(part("no-country"), { textContent: problem, hidden: !problem });
    for (const name of ["chapter", "source", "life"]) {
      for (const group of form.querySelectorAll(`[data-${name}]`)) {
        group.hidden = group.dataset[name] !== field(name).value;
      }
    }
    const byAge = factSheet ? [] : [["india", "India's five national surveys"]];
    offer(field("example"), [["", `The chapter's own: ${population}`], ...byAge]);
    part("example").href = RUN.downloads + example;
  }

  // Fills the lists of places and years from [place, year] pairs. A list of one needs no choice,
  // unless it `isUnread`: then it is what an address asks for, and the data may have more.
  function list(choices, isUnread = false) {
    const own = field("source").value === "example" && !field("example").value;
    const fillList = (name, values) => {
      const distinct = field("source").value === "country" ? [] : [...new Set(values)];
      const named = distinct.map((value) => [value, value.replaceAll("_", " ")]);
      const { countries, factSheet } = chapter();
      const unchosen = own && (countries || factSheet) ? "As in the book" : "Choose…";
      const first = ["", factSheet && name === "year" ? "The latest" : unchosen];
      const isNeeded = isUnread ? Boolean(distinct[0]) : distinct.length > 1;
      offer(field(name), isNeeded ? [first, ...named] : []);
      field(name).closest("label").hidden = !isNeeded;
    };
    fillList("location", choices.map(([place]) => place));
    const place = field("location").value;
    const years = choices.filter(([other]) => !place || other === place).map(([, year]) => year);
    fillList("year", chapter().series ? [] : years);
  }

  // What each field holds, but for the files, in the form's order.
  function entries() {
    const fields = [...form.querySelectorAll("select, textarea, input:not([type=file])")];
    const names = fields.filter((one) => !one.closest(".grid")).map((one) => one.name || one.id);
    return Object.fromEntries(names.map((name) => [name, field(name).value]));
  }

  // Sets the fields in order, as each decides what later ones offer. Returns the names of those
  // that did not take their value.
  function fill(values, choices) {
    const names = Object.keys(entries()).filter((name) => name in values);
    for (const name of names) {
      const control = field(name);
      if (["location", "year"].includes(name)) {
        list(choices?.length ? choices : [[values.location, values.year]], !choices?.length);
      }
      const isOffered = !control.options || [...control.options].some(({ value }) => value === values[name]);
      if (isOffered) control.value = values[name];
      if (["chapter", "source", "country", "life"].includes(name)) arrange();
    }
    return names.filter((name) => field(name).value !== values[name]);
  }

  // Takes one number as a spreadsheet would: 2,1 is 2.1, and 90% is 0.9.
  function figure(text) {
    const [, whole, part, percent] = text.match(/^(-?\d+)(?:[.,](\d+))?\s*(%?)$/) ?? [];
    return whole === undefined ? text : `${whole}${part ? `.${part}` : ""}${percent && "e-2"}`;
  }

  function chosenFile(name, what) {
    const [file] = field(name).files;
    if (!file) throw new Error(`Choose ${what} under “Your data”.`);
    return file;
  }

  // Returns what Python is asked about the data, and the files that go with it.
  async function read() {
    const source = field("source").value;
    const request = { chapter: chapter().name, options: {}, files: {} };
    const files = {};
    if (countryProblem()) throw new Error(countryProblem());
    if (source === "file") files.data = chosenFile("data", "a file, or another source,");
    if (source === "paste") {
      if (!field("pasted").value.trim()) throw new Error("Paste a table under “Your data”.");
      files.data = new File([field("pasted").value], "pasted-table.txt");
    }
    if (source === "example") request.example = field("example").value;
    if (source === "country") [request.country, request.options.year] = [field("country").value, field("country_year").value];
    if (field("life").value === "file") files.mortality = chosenFile("mortality", "a life-table file");
    if (field("life").value === "e0") {
      const years = figure(field("e0").value.trim());
      if (!(Number(years) > 0)) throw new Error("Type the life expectancy as a number, such as 70.");
      request.options.mortality = `${field("family").value}:e0=${years}`;
    }
    for (const control of form.querySelectorAll("[data-option]")) {
      const lines = control.value.split("\n").map((line) => line.trim()).filter(Boolean);
      if (lines.length) request.options[control.dataset.option] = control.type === "textarea" ? lines : lines[0];
    }
    for (const [role, file] of Object.entries(files)) {
      request.files[role] = file.name;
      const bytes = await file.arrayBuffer().catch(() => {
        throw new Error(`${file.name} has changed or moved since it was chosen. Choose it again.`);
      });
      files[role] = new Uint8Array(bytes);
    }
    return { request, files };
  }

  const typed = ({ dataset, value }) => (dataset.type === "float" && /[,%]/.test(value) ? figure(value.trim()) : value.trim());
  const values = (controls, nameOf) =>
    Object.fromEntries([...controls].filter((c) => c.value.trim()).map((c) => [nameOf(c), typed(c)]));
  const choice = () => values([field("location"), field("year")], ({ name }) => name);
  const parameters = () =>
    values(form.querySelectorAll("[data-chapter]:not([hidden]) [data-parameter]"), ({ dataset }) => dataset.parameter);

  function acceptDrops(target, input) {
    target.addEventListener("dragover", (event) => event.preventDefault());
    target.addEventListener("drop", (event) => {
      if (!event.dataTransfer.files.length) return;
      event.preventDefault();
      event.stopPropagation();
      input.files = event.dataTransfer.files;
      if (input.name === "data") field("source").value = "file";
      input.dispatchEvent(new Event("input", { bubbles: true }));
    });
  }

  for (const label of RUN.needs) {
    const questions = RUN.chapters.filter(({ needs }) => needs === label);
    const options = questions.map(({ name, question }) => new Option(question, name));
    field("chapter").append(element("optgroup", { label }, ...options));
  }
  field("chapter").value = RUN.chapters[0].name;
  offer(field("country"), RUN.countries.map((name) => [name])).value = "India";
  offer(field("country_year"), RUN.years.map((year) => [year]));
  part("parameters").append(...RUN.chapters.map(parameterFields));
  part("options").append(...RUN.options.map(optionField));
  acceptDrops(document.body, field("data"));
  acceptDrops(field("mortality").closest("label"), field("mortality"));
  form.addEventListener("input", arrange);
  arrange();
  const DEFAULTS = entries();

  return {
    ...{ form, field, part, element, option, setOption, clearOptions, replacedSides },
    ...{ list, read, choice, parameters, entries, fill, DEFAULTS },
  };
})();

// The Run page's address. A case on the book's own data is written into it, so that it can be
// shared. With anything of the user's own, it names the chapter and no more.

window.RunAddress = (() => {
  const { form, entries, DEFAULTS } = RunForm;

  // The other options can quote a user's headings and labels.
  const isReadingOption = (name) => name.startsWith("option-") && name !== "option-sex_ratio";

  function isShareable(now = entries()) {
    const hasReadingOptions = Object.keys(now).some((name) => isReadingOption(name) && now[name].trim());
    return ["example", "country"].includes(now.source) && now.life !== "file" && !hasReadingOptions;
  }

  function isInUse(name) {
    const control = form.elements.namedItem(name);
    return name === "source" || !control.closest("[data-source][hidden], [data-life][hidden], [data-chapter][hidden]");
  }

  function current() {
    const now = entries();
    const query = new URLSearchParams({ chapter: now.chapter });
    if (isShareable(now)) {
      for (const [name, value] of Object.entries(now)) {
        const isChosen = value !== DEFAULTS[name] || name.startsWith("country");
        if (isChosen && isInUse(name)) query.set(name, value);
      }
    }
    return `?${query}`;
  }

  // The entries that the address gives: a whole case, a chapter alone, or none.
  function given() {
    const all = [...new URLSearchParams(location.search)];
    const mayBeGiven = (name) => name in DEFAULTS && name !== "pasted" && !isReadingOption(name);
    const entries = Object.fromEntries(all.filter(([name]) => mayBeGiven(name)));
    // An address may spell a country without its spaces and accents.
    const letters = (name = "") => name.normalize("NFD").toLowerCase().replace(/[^a-z]/g, "");
    const country = RUN.countries.find((name) => letters(name) === letters(entries.country));
    return country ? { ...entries, country } : entries;
  }

  return { isShareable, current, given };
})();

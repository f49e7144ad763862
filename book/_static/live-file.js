// Which file a live notebook is: it follows a renamed one, and keeps it to one tab at a time.
"use strict";

window.LiveFile = (() => {
  const address = new URL(location.href);
  const RENAMED = `paperlib-renamed:${address.pathname}`; // for each of the book's notebooks, its name now
  const renamed = () => JSON.parse(localStorage.getItem(RENAMED) ?? "{}");
  const asked = address.searchParams.get("path") ?? "";
  const original = Object.keys(renamed()).find((name) => renamed()[name] === asked) ?? asked;

  function addressOf(path) {
    address.searchParams.set("path", path);
    return address.href;
  }

  function note(path) {
    localStorage.setItem(RENAMED, JSON.stringify({ ...renamed(), [original]: path }));
  }

  // Resolves if this page is to open the notebook. Otherwise it leaves for the page that should.
  function claim() {
    return new Promise((resolve) => {
      const current = renamed()[original] ?? asked;
      if (current !== asked) return location.replace(addressOf(current));
      // A site without HTTPS has no locks. Jupyter then asks before one tab saves over another.
      if (!navigator.locks) return resolve();
      const lock = `${address.pathname}:${original}`;
      navigator.locks.request(lock, { ifAvailable: true }, (granted) => {
        if (!granted) return location.replace(`../../_static/live-wait.html${address.search}#${new URLSearchParams({ lock })}`);
        resolve();
        return new Promise(() => {}); // held until the tab closes
      });
    });
  }

  // Jupyter would open a file with another ending as text, and would rename one over another.
  function keepNamesSafe(contents) {
    const rename = contents.rename.bind(contents);
    contents.rename = async (path, typed) => {
      const name = `${typed.replace(/\.ipynb$/i, "")}.ipynb`;
      if (name === path) return contents.get(path);
      const isTaken = name !== original && (await contents.get(name).then(Boolean, () => false));
      if (isTaken) throw new Error(`Another notebook is called “${name}”. Choose a different name.`);
      return rename(path, name);
    };
  }

  // Jupyter moves to an address that only its own server could answer, so we put ours back.
  function follow(context) {
    keepNamesSafe(window.jupyterapp.serviceManager.contents);
    const restoreAddress = () => history.replaceState(null, "", addressOf(context.path));
    window.jupyterapp.serviceManager.contents.fileChanged.connect(() => setTimeout(restoreAddress));
    context.pathChanged.connect(() => {
      note(context.path);
      setTimeout(restoreAddress);
    });
  }

  function reopenTheBooks() {
    note(undefined);
    location.replace(addressOf(original));
  }

  return { asked, original, claim, follow, reopenTheBooks };
})();

// Keeps a tab's work in the browser, so that a reload loses nothing. Nothing here makes a request.
//
// Small values go into sessionStorage, which belongs to one tab and is written at once. Files and
// reports are too large for that. They go into IndexedDB, each under a new key that the tab notes.
//
// Each visit to the page, which is an entry of the tab's history, has its own notes, so that Back finds
// its own work. A new visit starts from a copy of the latest one's.

window.RunMemory = (() => {
  const STORE = "kept";
  const WEEK = 7 * 24 * 60 * 60 * 1000;
  const PREFIX = `paperlib-run:${location.pathname}:`;
  const visit = history.state?.visit ?? String(Math.random());
  const noteName = (name, of = visit) => `${PREFIX}${of}:${name}`;
  const namesFrom = (start) => Object.keys(sessionStorage).filter((name) => name.startsWith(start));
  let database;

  function begin() {
    const latest = sessionStorage.getItem(`${PREFIX}latest`);
    if (!history.state?.visit) {
      for (const name of namesFrom(noteName("", latest))) {
        sessionStorage.setItem(name.replace(latest, visit), sessionStorage.getItem(name));
      }
    }
    setAddress(location.href);
  }

  const setAddress = (address) => history.replaceState({ visit }, "", address);

  function note(name, value) {
    sessionStorage.setItem(noteName(name), JSON.stringify(value));
    sessionStorage.setItem(`${PREFIX}latest`, visit);
  }

  function noted(name) {
    try {
      return JSON.parse(sessionStorage.getItem(noteName(name)));
    } catch {
      return null; // the browser forbids storage
    }
  }

  function open() {
    return new Promise((resolve, reject) => {
      const request = indexedDB.open("paperlib-run");
      request.onupgradeneeded = () => request.result.createObjectStore(STORE);
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });
  }

  async function inStore(ask) {
    database ??= open();
    const transaction = (await database).transaction(STORE, "readwrite");
    const request = ask(transaction.objectStore(STORE));
    return new Promise((resolve, reject) => {
      transaction.oncomplete = () => resolve(request.result);
      transaction.onabort = () => reject(transaction.error);
    });
  }

  function forget(name) {
    const key = noted(name);
    if (!key) return;
    note(name, null);
    const isAnotherVisits = Object.values(sessionStorage).includes(JSON.stringify(key));
    if (!isAnotherVisits) inStore((store) => store.delete(key)).catch(() => {});
  }

  // The value may be a promise. A key starts with the time, by which old ones are found.
  async function keep(name, value) {
    forget(name);
    const key = [Date.now(), Math.random()];
    note(name, key);
    const content = await value;
    if (String(noted(name)) === String(key)) await inStore((store) => store.put(content, key));
  }

  async function recall(name) {
    const key = noted(name);
    return key ? inStore((store) => store.get(key)).catch(() => undefined) : undefined;
  }

  // Closed tabs cannot tidy up after themselves.
  function dropOld() {
    return inStore((store) => store.delete(IDBKeyRange.upperBound([Date.now() - WEEK]))).catch(() => {});
  }

  async function clear() {
    await inStore((store) => store.clear()).catch(() => {});
    if (noted("entries")) for (const name of namesFrom(PREFIX)) sessionStorage.removeItem(name);
  }

  try {
    begin();
  } catch {
    // The browser forbids storage, which the page says when it first tries to keep something.
  }
  return { setAddress, note, noted, keep, forget, recall, dropOld, clear };
})();

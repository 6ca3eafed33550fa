// Keeps photos and documents in the browser until the server has them.
//
// A file has its id, author, draft, title, name and blob, and how many bytes the server has `received`. It gains
// `isUploaded`, or a `refusal`. A large picture is kept as it was chosen, with `needsShrinking`, until that is done.
// An entry with a `message` is not a file: it says what happened to a report's files.

export const SIZE_LIMIT = 25 * 1024 * 1024;
// Files stay here if IndexedDB fails. They are lost when the page is left.
const inMemory = new Map();
const otherTabs = new BroadcastChannel("files");
let database;

function open() {
  database ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("files");
    request.onupgradeneeded = () => {
      request.result.createObjectStore("files", { keyPath: "id" });
      request.result.createObjectStore("blobs");
    };
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
  return database;
}

/** `work` is given both stores, and may return a request. This resolves to its result once all is stored. */
async function transact(mode, work) {
  const transaction = (await open()).transaction(["files", "blobs"], mode);
  const request = work(transaction.objectStore("files"), transaction.objectStore("blobs"));
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve(request?.result);
    transaction.onabort = () => reject(transaction.error);
  });
}

function announce() {
  dispatchEvent(new Event("files"));
  otherTabs.postMessage("changed");
}

/** Returns all entries, oldest first. */
export async function files() {
  const stored = await transact("readonly", (entries) => entries.getAll()).catch(() => []);
  return [...stored, ...inMemory.values()].sort((one, other) => one.at - other.at);
}

export async function blobOf(id) {
  return inMemory.get(id)?.blob ?? transact("readonly", (_entries, blobs) => blobs.get(id));
}

export async function keepFile(file, blob = null) {
  const entry = { ...file, at: Date.now() };
  try {
    await transact("readwrite", (entries, blobs) => {
      blobs.put(blob, entry.id);
      entries.put(entry);
    });
  } catch {
    inMemory.set(entry.id, { ...entry, blob, isOnlyInMemory: true });
  }
  announce();
}

/** A file that has been removed meanwhile stays removed. */
export async function changeFile(id, changes, blob = null) {
  if (inMemory.has(id)) {
    Object.assign(inMemory.get(id), changes, blob && { blob });
  } else {
    await transact("readwrite", (entries, blobs) => {
      entries.get(id).onsuccess = ({ target }) => {
        if (!target.result) return;
        entries.put({ ...target.result, ...changes });
        if (blob) blobs.put(blob, id);
      };
    }).catch(console.warn);
  }
  announce();
}

export async function removeFiles(unwanted) {
  if (!unwanted.length) return;
  for (const { id } of unwanted) inMemory.delete(id);
  await transact("readwrite", (entries, blobs) => {
    for (const { id } of unwanted) {
      entries.delete(id);
      blobs.delete(id);
    }
  }).catch(console.warn);
  announce();
}

/** Calls back now and after each change, in this tab or another. */
export function watchFiles(callback) {
  const tell = async () => callback(await files());
  addEventListener("files", tell);
  otherTabs.addEventListener("message", tell);
  tell();
}

/** Whether it is a file that is still meant to be sent. */
export const isWanted = (file) => !file.message && !file.refusal && !file.isLeftOut;

addEventListener("beforeunload", (event) => {
  if ([...inMemory.values()].some((file) => isWanted(file) && !file.isUploaded)) event.preventDefault();
});

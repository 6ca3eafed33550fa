// Keeps reports in localStorage, with one record for each opened form.
//
// A record has the form's inputs, the names of those not yet saved on the server, and all else needed to post
// them. It gains `confirmed` when its author says to send it, then `sent` or `held` with the server's answer.

const PREFIX = "report ";

// Reading localStorage throws where site data is blocked.
export const storage = (() => {
  try {
    return localStorage;
  } catch {
    return null;
  }
})();

export const read = (page) => JSON.parse(storage?.getItem(PREFIX + page) ?? "null");

/** Returns all records, newest first. */
export function records() {
  const keys = Object.keys(storage ?? {}).filter((key) => key.startsWith(PREFIX));
  return keys.map((key) => read(key.slice(PREFIX.length))).sort((one, other) => other.at - one.at);
}

/** Returns false if the browser cannot store the record. */
export function write(record) {
  try {
    storage.setItem(PREFIX + record.page, JSON.stringify({ ...record, at: Date.now() }));
  } catch {
    return false;
  }
  dispatchEvent(new Event("records"));
  return true;
}

export function remove({ page }) {
  storage?.removeItem(PREFIX + page);
  dispatchEvent(new Event("records"));
}

/** Calls back after each change, in this tab or another. */
export function watch(callback) {
  for (const type of ["records", "storage"]) addEventListener(type, callback);
}

export const isWaiting = (record) => Boolean(record?.confirmed) && !record.sent && !record.held;

/** Whether removing the record would lose something. */
export const isOnlyHere = (record) => isWaiting(record) || record.unsaved.length > 0;

/** crypto.randomUUID needs https. The server takes a UUID without its dashes. */
export const newId = () => Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("");

// Posts a record's unsaved inputs to its draft.
import { unpack } from "../form/inputs.js";

/** The message is the cause: offline, signedOut, large or failed. `cause` is what the server said. */
class NotPosted extends Error {}

/** From the cookie, because signing in again replaces the token. */
export const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";

export async function post(record, fields, { file, isIdle = false } = {}) {
  const { draft, page, based_on, author, sequence, inputs, unsaved, seen } = record;
  const about = { draft, page, based_on, author, sequence, only: unsaved.join(" "), seen: JSON.stringify(seen) };
  const body = new FormData();
  for (const part of [about, fields, ...unsaved.map((name) => unpack(name, inputs[name]))]) {
    for (const [name, text] of Object.entries(part)) body.set(name, text);
  }
  if (file) body.set("polygon_file", file);
  const size = unsaved.reduce((sum, name) => sum + inputs[name].length, file?.size ?? 0);
  return postForm(record.action, body, { size, isIdle });
}

/** Resolves to the server's JSON, or throws NotPosted. */
export async function postForm(address, body, { size = 0, extraTime = 0, isIdle = false } = {}) {
  try {
    const response = await fetch(address, {
      method: "POST",
      body,
      headers: { Accept: "application/json", "X-CSRFToken": csrfToken(), ...(isIdle && { "X-Background": "yes" }) },
      redirect: "manual",
      // This is enough for a connection of 4 kB a second.
      signal: AbortSignal.timeout(20000 + Math.round(size / 4) + extraTime),
    });
    if (response.type === "opaqueredirect") throw new NotPosted("signedOut");
    if (!response.ok) {
      const { detail } = await response.json().catch(() => ({}));
      throw new NotPosted({ 408: "offline", 413: "large" }[response.status] ?? "failed", { cause: response.status < 500 && detail });
    }
    return await response.json();
  } catch (error) {
    throw error instanceof NotPosted ? error : new NotPosted("offline");
  }
}

export const send = (record) => post(record, { action: "send", ...record.confirmed });

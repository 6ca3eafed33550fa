// Posts a record's unsaved inputs to its draft.
import { unpack } from "../form/inputs.js";

/** The message is the cause: offline, signedOut, large or failed. */
export class NotPosted extends Error {}

export async function post(record, fields, { file, isIdle = false } = {}) {
  const { draft, page, based_on, author, sequence, inputs, unsaved, seen } = record;
  const about = { draft, page, based_on, author, sequence, only: unsaved.join(" "), seen: JSON.stringify(seen) };
  const body = new FormData();
  for (const part of [about, fields, ...unsaved.map((name) => unpack(name, inputs[name]))]) {
    Object.entries(part).forEach((entry) => body.set(...entry));
  }
  if (file) body.set("polygon_file", file);
  const size = unsaved.reduce((sum, name) => sum + inputs[name].length, file?.size ?? 0);
  // From the cookie, because signing in again replaces the token.
  const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";
  try {
    const response = await fetch(record.action, {
      method: "POST",
      body,
      headers: { Accept: "application/json", "X-CSRFToken": token, ...(isIdle && { "X-Background": "yes" }) },
      redirect: "manual",
      // Time enough for a line of 4 kB a second.
      signal: AbortSignal.timeout(20000 + Math.round(size / 4)),
    });
    if (response.type === "opaqueredirect" || response.status === 403) throw new NotPosted("signedOut");
    if (!response.ok) throw new NotPosted(response.status === 413 ? "large" : "failed");
    return await response.json();
  } catch (error) {
    throw error instanceof NotPosted ? error : new NotPosted("offline");
  }
}

export const send = (record) => post(record, { action: "send", ...record.confirmed });

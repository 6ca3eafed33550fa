// Gives the current time in the report's zone by the server's clock. The device's clock may be wrong.

import { copiedAt } from "../device/copies.js";

const HOUR = 3600 * 1000;

export function clockFor(form) {
  const drift = Number(form.dataset.now) * 1000 - (copiedAt ?? Date.now());
  // A smaller difference is only the time that the page took to arrive.
  const correction = Math.abs(drift) > 120 * 1000 ? drift : 0;

  function local(moment) {
    const format = (timeZone) => new Date(moment).toLocaleString("sv-SE", { timeZone }).slice(0, 16);
    try {
      return format(form.elements.time_zone.value.trim() || form.dataset.zone);
    } catch {
      return null;
    }
  }

  /** Returns null if only the server can read the zone, or if the hour comes twice. */
  return function now(minutesAgo = 0) {
    const moment = Date.now() + correction - minutesAgo * 60 * 1000;
    const text = local(moment);
    const comesTwice = text === local(moment - HOUR) || text === local(moment + HOUR);
    return comesTwice ? null : text;
  };
}

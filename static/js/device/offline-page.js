// The page that stands in for any other while the server cannot be reached.
import { recipientsOn } from "../form/confirming.js";
import { copyAt } from "./copies.js";
import { contact } from "./outbox.js";

const RETRY = 5000;
const form = document.getElementById("kept-form");
// It is the form for a real report, so not for someone on their way to an exercise.
const copy = !/exercise|\/EX-/.test(location.href) && (await copyAt(form.href));
if (copy) {
  form.hidden = false;
  const usual = recipientsOn(new DOMParser().parseFromString(await copy.text(), "text/html"));
  document.getElementById("usual-recipients").append(...usual.map(contact));
}

setInterval(async () => {
  const { health } = document.getElementById("offline").dataset;
  const answer = await fetch(health, { signal: AbortSignal.timeout(RETRY * 4) }).catch(() => null);
  if (answer?.ok && location.pathname !== "/offline/") location.reload();
}, RETRY);

// This page is shown in place of any other while the server cannot be reached.
import { recipientsOn } from "../form/confirming.js";
import { copiesOfPrepared, copyAt } from "./copies.js";
import { contact } from "./outbox.js";

const RETRY = 5000;
const form = document.getElementById("kept-form");
// The copied form files a real report, so it is not offered in an exercise.
const isForReal = !/exercise|\/EX-/.test(location.href);
const copy = isForReal && (await copyAt(form.href));
const parse = async (response) => new DOMParser().parseFromString(await response.text(), "text/html");
if (copy) {
  form.hidden = false;
  const usual = recipientsOn(await parse(copy));
  document.getElementById("usual-recipients").append(...usual.map(contact));
}

const links = [];
for (const href of (isForReal && (await copiesOfPrepared())) || []) {
  const name = (await parse(await copyAt(href))).getElementById("report").dataset.preparedName;
  if (name) links.push(Object.assign(document.createElement("a"), { href, className: "button large", textContent: name }));
}
for (const link of links.sort((one, other) => one.text.localeCompare(other.text))) {
  document.getElementById("kept-prepared").appendChild(document.createElement("li")).append(link);
}

setInterval(async () => {
  const { health } = document.getElementById("offline").dataset;
  const answer = await fetch(health, { signal: AbortSignal.timeout(RETRY * 4) }).catch(() => null);
  if (answer?.ok && location.pathname !== "/offline/") location.reload();
}, RETRY);

import { offerMap } from "../map/offer.js";
import { Autosave } from "./autosave.js";
import { fillFromSites, localButtons, suggestHazards, suggestRecipients } from "./buttons.js";

const form = document.getElementById("report");
const autosave = new Autosave(form);
const handleLocally = localButtons(form);
fillFromSites(form);
suggestHazards(form);
suggestRecipients(form);
offerMap(form, JSON.parse(document.getElementById("geometry").textContent));

// The page is only left once the draft is saved, so a dropped line or a lapsed sign-in loses nothing.
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const button = event.submitter;
  if (handleLocally(button)) return;
  const answer = await autosave.save(button.value);
  if (answer && !answer.uploadFailed && ["check", "save"].includes(button.value)) location.assign(answer.next);
});

document.getElementById("restart").addEventListener("submit", async (event) => {
  event.preventDefault();
  if (await autosave.save("store")) event.target.submit();
});

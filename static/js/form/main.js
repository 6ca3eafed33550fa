import { countUnanswered } from "./answers.js";
import { offerAttaching } from "./attaching.js";
import { Autosave } from "./autosave.js";
import { confirmReport, followReport } from "./confirming.js";
import { offerHelp } from "./help.js";
import { checkOffline } from "./offline-check.js";
import { resume } from "./resuming.js";

const form = document.getElementById("report");
const autosave = new Autosave(form, resume(form));
const handleLocally = offerHelp(form);
const filesAreIn = offerAttaching(form);
countUnanswered(form);
followReport(form.dataset.draft, [form, document.querySelector(".lead")]);

// The page is left only after the draft is saved, so a lost connection or expired sign-in loses nothing.
form.addEventListener("submit", async (event) => {
  event.preventDefault();
  const button = event.submitter;
  if (handleLocally(button)) return;
  await filesAreIn();
  const isCheck = button.value === "check";
  // Offline, a request may take long to fail.
  const answer = isCheck && autosave.trouble === "offline" ? await Promise.race([autosave.save("check"), pause(3000)]) : await autosave.save(button.value);
  if (answer && !answer.uploadFailed && (isCheck || button.value === "save")) location.assign(answer.next);
  if (answer || !isCheck || autosave.trouble === "large" || !autosave.isKept) return;
  const choices = await checkOffline(form);
  if (choices && !confirmReport(autosave.nextRecord(), form, choices)) autosave.save();
});

const pause = (time) => new Promise((resume) => setTimeout(resume, time));

document.getElementById("restart").addEventListener("submit", async (event) => {
  event.preventDefault();
  if (await autosave.save("store")) event.target.submit();
});

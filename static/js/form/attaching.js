// Stores chosen files in the browser. device/uploading.js sends them from there.
import { blobOf, changeFile, keepFile, SIZE_LIMIT, watchFiles } from "../device/files.js";
import { newId } from "../device/records.js";
import { mayShrink } from "../device/shrinking.js";
import { refusalOf } from "../device/uploading.js";
import { rowOf, showFileState } from "./file-rows.js";
import { typeInto } from "./inputs.js";

const COUNT_LIMIT = 10;
// A picture over the size limit may still fit once it has been made smaller.
const LARGEST_PICTURE = 4 * SIZE_LIMIT;
const faults = document.getElementById("file-faults");

function refuse(reason, file) {
  faults.append(Object.assign(document.createElement("p"), { className: "fault", textContent: refusalOf(reason, file) }));
}

/** Stores the file before any slow work, because a photo just taken may exist nowhere else. */
async function attach(form, file) {
  if (form.querySelectorAll("#files :checked").length >= COUNT_LIMIT) return refuse("tooMany", file);
  const needsShrinking = mayShrink(file);
  if (file.size > (needsShrinking ? LARGEST_PICTURE : SIZE_LIMIT)) return refuse("tooLarge", file);
  // A copy, because a phone may withdraw the chosen file before it has been uploaded.
  const bytes = await file.arrayBuffer().catch(() => null);
  if (!bytes) return refuse("unreadable", file);
  const id = newId();
  typeInto(form, `attachments-${id}`, "yes");
  const entry = { id, author: form.elements.author.value, draft: form.dataset.draft, name: file.name, size: file.size, received: 0 };
  await keepFile({ ...entry, needsShrinking }, new Blob([bytes], { type: file.type }));
  dispatchEvent(new Event("filechosen"));
}

async function showPreview(file) {
  const row = rowOf(file.id);
  if (file.needsShrinking || row.dataset.hasPreview || row.querySelector("img")) return;
  row.dataset.hasPreview = "yes";
  const blob = await blobOf(file.id);
  if (!/^image\/(jpeg|png|webp)$/.test(blob?.type)) return;
  const image = Object.assign(new Image(72, 54), { alt: "", src: URL.createObjectURL(blob) });
  image.onload = () => image.naturalWidth * image.naturalHeight < 2e7 && row.querySelector("strong").before(image);
}

/** Returns a function that resolves once every chosen file is in the form. */
export function offerAttaching(form) {
  let queue = Promise.resolve();
  let inHand = 0;
  if (!faults) return () => queue;

  function take(input) {
    const chosen = [...input.files];
    input.value = "";
    if (chosen.length) faults.replaceChildren();
    inHand += chosen.length;
    for (const file of chosen) queue = queue.then(() => attach(form, file)).finally(() => inHand--);
  }

  for (const input of form.querySelectorAll("#field-attachments [type=file]")) {
    input.addEventListener("change", () => take(input));
    // Files may have been chosen before this script arrived.
    take(input);
  }
  addEventListener("beforeunload", (event) => inHand && event.preventDefault());
  form.addEventListener("input", ({ target }) => {
    const id = target.matches("#files [type=checkbox]") && target.closest("li").dataset.file;
    if (id) changeFile(id, { isLeftOut: !target.checked });
  });
  form.addEventListener("storedfiles", ({ detail }) => {
    for (const file of detail.filter(({ id }) => rowOf(id) && !rowOf(id).dataset.sentWith)) {
      rowOf(file.id).querySelector("strong").textContent = file.name;
      const isShown = rowOf(file.id).dataset.isOver;
      if (!isShown && (file.isReady || file.refusal)) showFileState({ ...file, isUploaded: file.isReady });
    }
  });
  watchFiles((all) => {
    for (const file of all.filter(({ id }) => rowOf(id))) {
      showFileState(file);
      // A draft that was discarded may have been brought back.
      if (file.wasDiscarded) changeFile(file.id, { wasDiscarded: false, isLeftOut: !rowOf(file.id).querySelector(":checked") });
      if (!file.refusal) showPreview(file);
      else if (rowOf(file.id).querySelector(":checked")) typeInto(form, `attachments-${file.id}`, "");
    }
  });
  return () => queue;
}

// Saves the draft in the browser at once, and on the server soon after. Saves run one after another and send
// only what changed.
import { copiedAt, copyThisPage } from "../device/copies.js";
import { post } from "../device/posting.js";
import { newId, read, watch, write } from "../device/records.js";
import { unfold } from "../page.js";
import { recipientsOn } from "./confirming.js";
import { addRecipient, readInputs, typeInto, writeField } from "./inputs.js";
import { dropReading, setHtml, showNotes } from "./notes.js";

const PAUSE = 1000;
const LONGEST_WAIT = 5000;
const RETRY = 4000;
const LOOK_FOR_COLLEAGUES = 15000;
const FILE_LIMIT = 5 * 1024 * 1024;

export class Autosave {
  /** Why the last save failed, or null. */
  trouble = null;
  /** Whether the browser has stored all that was typed. */
  isKept = false;
  #form;
  #status = document.getElementById("save-state");
  #seen;
  #saved;
  // These inputs were sent but got no answer. The server may not have them, so they are sent again.
  #unconfirmed = new Set();
  #sequence = 0;
  #queue = Promise.resolve();
  #timer;
  #changedAt = null;
  #unsavedSince = null;
  #address;
  #uploadNote = "";
  #refusal;
  #tab = newId();
  #isClosed = false;

  /** `resumed` is the stored record to continue from, if any. */
  constructor(form, resumed) {
    this.#form = form;
    this.#seen = JSON.parse(form.elements.seen.value);
    this.#saved = this.#asRendered();
    if (resumed) this.#restore(resumed);
    this.#markStored(form.dataset.address ?? (location.pathname.startsWith("/drafts/") ? location.pathname : resumed?.address));
    copyThisPage(form.getAttribute("action"), { again: !copiedAt });
    this.#keep();
    form.addEventListener("input", ({ target }) => target.name && this.#typed(target));
    // A fault is held back while its field is being typed in; it shows on leaving.
    form.addEventListener("change", () => this.#schedule(PAUSE / 4));
    addEventListener("online", () => this.#schedule(0));
    addEventListener("offline", () => this.#goOffline());
    addEventListener("signedout", () => {
      this.#isClosed = true;
    });
    document.addEventListener("visibilitychange", () => this.#schedule(0));
    addEventListener("beforeunload", (event) => !this.isKept && this.#unsaved().length && event.preventDefault());
    watch(() => this.#giveWayToOtherTab());
    if (copiedAt) this.#goOffline();
    this.#schedule(this.#unsaved().length || copiedAt ? 0 : LOOK_FOR_COLLEAGUES);
  }

  /** Resolves to the server's answer, or to null if it was not saved. */
  save(action = "autosave") {
    this.#queue = this.#queue.then(() => this.#attempt(action));
    return this.#queue;
  }

  #goOffline() {
    this.trouble = "offline";
    this.#say(this.trouble);
  }

  /** Returns the form's current state as a record to post. See device/records.js. */
  nextRecord() {
    const inputs = readInputs(this.#form);
    const unsaved = this.#unsaved(inputs);
    const identity = ["draft", "page", "based_on", "author"].map((name) => [name, this.#form.elements[name].value]);
    this.#unsavedSince = unsaved.length ? (this.#unsavedSince ?? Date.now()) : null;
    return {
      ...Object.fromEntries(identity),
      inputs,
      unsaved,
      unsavedSince: this.#unsavedSince,
      seen: this.#seen,
      sequence: ++this.#sequence,
      action: this.#form.getAttribute("action"),
      address: this.#address,
      title: this.#form.dataset.title,
      recipients: recipientsOn(this.#form),
      tab: this.#tab,
    };
  }

  /** Returns the values that the server rendered. Typing may have begun before this script loaded. */
  #asRendered() {
    const copy = this.#form.cloneNode(true);
    copy.reset();
    return readInputs(copy);
  }

  #restore({ inputs, unsaved, seen, sequence, recipients }) {
    const typedAlready = this.#unsaved();
    if ("recipients" in inputs) {
      for (const each of recipients) addRecipient(this.#form, { ...each, label: each.name });
    }
    for (const [name, text] of Object.entries(inputs)) {
      if (typedAlready.includes(name)) continue;
      writeField(this.#form, name, text);
      if (text !== this.#saved[name]) this.#form.querySelectorAll(`[name="${name}"]`).forEach(unfold);
    }
    [this.#saved, this.#unconfirmed, this.#seen, this.#sequence] = [{ ...inputs }, new Set(unsaved), seen, sequence];
  }

  /** Once the report is confirmed, only the outbox may change the record. */
  get #isPaused() {
    return this.#isClosed || Boolean(read(this.#form.elements.page.value)?.confirmed);
  }

  #keep(record = this.nextRecord()) {
    this.isKept = this.#isPaused || write(record);
  }

  #giveWayToOtherTab() {
    const record = read(this.#form.elements.page.value);
    if (!record?.tab || record.confirmed || record.tab === this.#tab || !this.isKept) return;
    this.#isClosed = this.#form.hidden = true;
    document.getElementById("moved").hidden = false;
  }

  #unsaved(inputs = readInputs(this.#form)) {
    return Object.keys(inputs).filter((name) => this.#unconfirmed.has(name) || inputs[name] !== (this.#saved[name] ?? ""));
  }

  #typed(control) {
    if (control.name === "polygon") this.#uploadNote = "";
    dropReading(control);
    this.#keep();
    this.#say(this.trouble ?? "saving");
    this.#changedAt ??= Date.now();
    this.#schedule(Math.min(PAUSE, this.#changedAt + LONGEST_WAIT - Date.now()));
  }

  #schedule(delay) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.save(), delay);
  }

  async #attempt(action) {
    clearTimeout(this.#timer);
    this.#changedAt = null;
    if (this.#isPaused) {
      this.#schedule(RETRY);
      return null;
    }
    const record = this.nextRecord();
    const file = this.#chosenFile();
    const isIdle = action === "autosave" && !record.unsaved.length && !file;
    this.#keep(record);
    if (isIdle && !this.#address && !this.trouble) {
      this.#say("");
      return null;
    }
    for (const name of record.unsaved) this.#unconfirmed.add(name);
    let answer;
    try {
      answer = await post(record, { action, focus: document.activeElement?.name ?? "" }, { file, isIdle });
    } catch (error) {
      [this.trouble, this.#refusal] = [error.message, error.message === "failed" && error.cause];
      this.#say(this.trouble);
      if (file && this.trouble !== "large") await this.#keepAsText(file);
      this.#schedule(RETRY);
      return null;
    }
    // The report was confirmed during this request, so the form must not change.
    if (this.#isPaused) {
      this.#schedule(RETRY);
      return null;
    }
    [this.trouble, this.#saved] = [null, record.inputs];
    this.#unconfirmed.clear();
    this.#apply(answer, file);
    this.#keep();
    this.#schedule(this.#unsaved().length ? PAUSE : LOOK_FOR_COLLEAGUES);
    return answer;
  }

  #chosenFile() {
    const input = this.#form.elements.polygon_file;
    const file = input?.files[0];
    if (!file || file.size <= FILE_LIMIT) return file;
    input.value = "";
    this.#uploadNote = Object.assign(document.createElement("p"), { className: "fault", textContent: input.dataset.tooLarge }).outerHTML;
    setHtml(document.getElementById("polygon-notes"), this.#uploadNote);
    return undefined;
  }

  /** A record cannot hold a file, so its text goes into the polygon's box. A binary file stays chosen. */
  async #keepAsText(file) {
    const text = await file.text().catch(() => null);
    if (text === null || text.includes("\0")) return;
    this.#form.elements.polygon_file.value = "";
    typeInto(this.#form, "polygon", text);
  }

  #apply(answer, file) {
    const notices = document.getElementById("notices");
    setHtml(notices, answer.notices.trim());
    if (answer.sent) return this.#say("sent");
    if (file) {
      this.#form.elements.polygon_file.value = "";
      this.#uploadNote = answer.uploadFailed || answer.uploadRemarked ? answer.notes.polygon : "";
    }
    this.#takeUpdates(answer);
    this.#markStored(answer.address);
    document.querySelector("h1").textContent = answer.heading;
    showNotes(this.#form, { ...answer.notes, ...(this.#uploadNote && { polygon: this.#uploadNote }) }, answer.missing);
    for (const name of this.#unsaved()) dropReading(this.#form.querySelector(`[name="${name}"]`));
    this.#form.dispatchEvent(new CustomEvent("geometry", { detail: answer.geometry }));
    this.#form.dispatchEvent(new CustomEvent("storedfiles", { detail: answer.files ?? [] }));
    this.#say(this.#unsaved().length ? "saving" : notices.children.length ? "attention" : this.#address ? "saved" : "");
  }

  #takeUpdates({ seen, updates }) {
    const now = readInputs(this.#form);
    // Sorted, because a file's tick box makes the row that its caption stands in.
    for (const [name, text] of Object.entries(updates).sort()) {
      if ((now[name] ?? "") !== (this.#saved[name] ?? "")) {
        // The field changed during this save. The old fingerprint lets the server see the conflict.
        seen[name] = this.#seen[name] ?? "";
        continue;
      }
      writeField(this.#form, name, text);
      this.#saved[name] = readInputs(this.#form)[name] ?? "";
      const control = this.#form.querySelector(`[name="${name}"]`);
      if (control && text) unfold(control);
    }
    this.#seen = seen;
  }

  #markStored(address) {
    this.#address = address ?? null;
    if (!address) return;
    if (address !== location.pathname) history.replaceState(null, "", address);
    copyThisPage(address);
  }

  #say(state) {
    const texts = this.#status.dataset;
    const whereItIs = state === this.trouble && state !== "large" ? texts[this.isKept ? "kept" : "notKept"] : "";
    const text = `${(state === "failed" && this.#refusal) || (texts[state] ?? "")} ${whereItIs}`.trim();
    if (this.#status.textContent !== text) this.#status.textContent = text;
    this.#status.classList.toggle("trouble", state === this.trouble || state === "sent");
    document.getElementById("sign-in-again").hidden = state !== "signedOut";
  }
}

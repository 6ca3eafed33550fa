// Keeps the draft on the server. Saves run one after another and carry only what changed.

import { unfold } from "../page.js";
import { readInputs, unpack, writeField } from "./inputs.js";

const PAUSE = 1000;
const LONGEST_WAIT = 5000;
const RETRY = 4000;
const LOOK_FOR_COLLEAGUES = 15000;
const FILE_LIMIT = 5 * 1024 * 1024;

class NotSaved extends Error {}

export class Autosave {
  #form;
  #status = document.getElementById("save-state");
  #seen;
  #saved;
  // Sent without an answer: the server may hold these or not, so they go again.
  #unconfirmed = new Set();
  #sequence = 0;
  #queue = Promise.resolve();
  #timer;
  #changedAt = null;
  #isStored;
  #shown = new WeakMap();
  #uploadNote = "";

  constructor(form) {
    this.#form = form;
    this.#seen = JSON.parse(form.elements.seen.value);
    this.#saved = this.#asRendered();
    this.#markStored(form.dataset.address);
    form.addEventListener("input", ({ target }) => target.name && this.#typed(target));
    // A fault is held back while its field is being typed in; it shows on leaving.
    form.addEventListener("change", () => this.#schedule(PAUSE / 4));
    addEventListener("online", () => this.#schedule(0));
    document.addEventListener("visibilitychange", () => this.#schedule(0));
    addEventListener("beforeunload", (event) => this.#unsaved().length && event.preventDefault());
    this.#schedule(this.#unsaved().length ? 0 : LOOK_FOR_COLLEAGUES);
  }

  /** Resolves to the server's answer, or to null if it was not saved. */
  save(action = "autosave") {
    return (this.#queue = this.#queue.then(() => this.#attempt(action)));
  }

  /** What the server drew, which is not what the inputs hold if typing began before this script arrived. */
  #asRendered() {
    const copy = this.#form.cloneNode(true);
    copy.reset();
    return readInputs(copy);
  }

  #unsaved(inputs = readInputs(this.#form)) {
    return Object.keys(inputs).filter((name) => this.#unconfirmed.has(name) || inputs[name] !== (this.#saved[name] ?? ""));
  }

  #typed(control) {
    if (control.name === "polygon") this.#uploadNote = "";
    if (!this.#status.classList.contains("trouble")) this.#say("saving");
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
    const inputs = readInputs(this.#form);
    const names = this.#unsaved(inputs);
    const file = this.#chosenFile();
    if (action === "autosave" && !names.length && !file && !this.#isStored) return this.#say(""), null;
    names.forEach((name) => this.#unconfirmed.add(name));
    try {
      const answer = await this.#post(action, inputs, names, file);
      this.#unconfirmed.clear();
      this.#saved = inputs;
      this.#apply(answer, file);
      this.#schedule(this.#unsaved().length ? PAUSE : LOOK_FOR_COLLEAGUES);
      return answer;
    } catch (error) {
      this.#say(error instanceof NotSaved ? error.message : "offline", { trouble: true });
      this.#schedule(RETRY);
      return null;
    }
  }

  #chosenFile() {
    const input = this.#form.elements.polygon_file;
    const file = input?.files[0];
    if (!file || file.size <= FILE_LIMIT) return file;
    input.value = "";
    this.#uploadNote = Object.assign(document.createElement("p"), { className: "fault", textContent: input.dataset.tooLarge }).outerHTML;
    this.#setHtml(document.getElementById("polygon-notes"), this.#uploadNote);
    return undefined;
  }

  async #post(action, inputs, names, file) {
    const body = new FormData();
    const fixed = ["draft", "page", "based_on"].map((name) => [name, this.#form.elements[name].value]);
    const about = { action, sequence: ++this.#sequence, only: names.join(" "), seen: JSON.stringify(this.#seen) };
    for (const [name, value] of [...fixed, ...Object.entries(about)]) body.set(name, value);
    for (const name of names) Object.entries(unpack(name, inputs[name])).forEach((entry) => body.set(...entry));
    if (file) body.set("polygon_file", file);
    const size = names.reduce((sum, name) => sum + inputs[name].length, file?.size ?? 0);
    const isIdle = action === "autosave" && !names.length && !file;
    // From the cookie, because signing in again replaces the token.
    const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1] ?? "";
    const response = await fetch(this.#form.getAttribute("action"), {
      method: "POST",
      body,
      headers: { Accept: "application/json", "X-CSRFToken": token, ...(isIdle && { "X-Background": "yes" }) },
      redirect: "manual",
      // Time enough for a line of 4 kB a second.
      signal: AbortSignal.timeout(20000 + Math.round(size / 4)),
    });
    if (response.type === "opaqueredirect" || response.status === 403) throw new NotSaved("signedOut");
    if (!response.ok) throw new NotSaved(response.status === 413 ? "large" : "failed");
    return response.json();
  }

  #apply(answer, file) {
    const notices = document.getElementById("notices");
    this.#setHtml(notices, answer.notices.trim());
    if (answer.sent) return this.#say("sent", { trouble: true });
    if (file) {
      this.#form.elements.polygon_file.value = "";
      this.#uploadNote = answer.uploadFailed ? answer.notes.polygon : "";
    }
    this.#takeUpdates(answer);
    this.#markStored(answer.address);
    document.querySelector("h1").textContent = answer.heading;
    this.#showNotes(answer);
    this.#form.dispatchEvent(new CustomEvent("geometry", { detail: answer.geometry }));
    this.#say(this.#unsaved().length ? "saving" : notices.children.length ? "attention" : this.#isStored ? "saved" : "");
  }

  #takeUpdates({ seen, updates }) {
    const now = readInputs(this.#form);
    for (const [name, text] of Object.entries(updates)) {
      if ((now[name] ?? "") !== (this.#saved[name] ?? "")) {
        // Typed in since this save left. Keeping the old fingerprint lets the server see the clash.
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

  #showNotes({ notes, missing }) {
    for (const box of this.#form.querySelectorAll(".notes")) {
      const name = box.id.replace(/-notes$/, "");
      const html = (name === "polygon" && this.#uploadNote) || (notes[name] ?? "");
      const isTyping = box.parentElement.contains(document.activeElement) && document.activeElement.matches("[type=text], textarea");
      const isNewFault = html.includes('class="fault"') && !box.querySelector(".fault");
      if ((missing.includes(name) && box.querySelector(".fault")) || (isTyping && isNewFault && name !== "polygon")) continue;
      this.#setHtml(box, html);
      const isFaulty = Boolean(box.querySelector(".fault"));
      const control = document.getElementById(`id_${name}`);
      if (isFaulty) control?.setAttribute("aria-invalid", "true");
      else control?.removeAttribute("aria-invalid");
      if (!isFaulty) this.#strikeFromSummary(name);
      if (isFaulty || box.querySelector(".versions")) unfold(box);
    }
  }

  #strikeFromSummary(name) {
    const summary = document.getElementById("faults");
    // Struck through, not removed: the form below must not jump while someone types in it.
    summary?.querySelector(`[data-fault="${name}"]`)?.classList.add("mended");
    if (summary && !summary.querySelector("li:not(.mended)")) {
      summary.classList.remove("error");
      summary.querySelector("h2").textContent = summary.dataset.mended;
      document.title = document.title.replace(/^[^:]+: /, "");
    }
  }

  /** The server has escaped it. Left alone when unchanged, so that a button in it keeps the focus. */
  #setHtml(element, html) {
    if (this.#shown.get(element) !== html) element.innerHTML = html;
    this.#shown.set(element, html);
  }

  #markStored(address) {
    this.#isStored = Boolean(address);
    if (address && address !== location.pathname) history.replaceState(null, "", address);
  }

  #say(state, { trouble = false } = {}) {
    const text = this.#status.dataset[state] ?? "";
    if (this.#status.textContent !== text) this.#status.textContent = text;
    this.#status.classList.toggle("trouble", trouble);
    document.getElementById("sign-in-again").hidden = state !== "signedOut";
  }
}

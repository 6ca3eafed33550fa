// Plays the alarm sound and shows the desktop notice. Each is switched on per browser. Neither reveals a report's content.

const REPEAT = 10000;
const SILENCE = 10 * 60000;

const switches = document.querySelectorAll("[data-alarm]");
const bar = document.getElementById("alarm");
const isOn = (kind) => (localStorage.getItem(`alarm-${kind}`) ?? (kind === "sound" && "onByDefault" in bar.dataset ? "on" : "")) === "on";
// These times are kept in localStorage, so that they apply to all tabs and survive a change of page.
const timeOf = (name) => Number(localStorage.getItem(`alarm-${name}`));
const setTime = (name, time) => localStorage.setItem(`alarm-${name}`, time);
const isSilenced = () => Date.now() < timeOf("silent-until");
let audio;
let pressing = 0;
// A browser that does allow sound takes a moment to start it.
let hasHadTime = false;

function showState() {
  const noticeSwitch = [...switches].find(({ dataset }) => dataset.alarm === "notice");
  const isNoticeBlocked = noticeSwitch?.checked && globalThis.Notification?.permission !== "granted";
  document.getElementById("alarm-state")?.replaceChildren(isNoticeBlocked ? noticeSwitch.dataset.blocked : "");

  const [blocked, ringing, silenced] = bar.children;
  const isDesk = switches.length > 0;
  blocked.hidden = !(isOn("sound") && hasHadTime && audio?.state !== "running" && (isDesk || pressing));
  ringing.hidden = !(isOn("sound") && pressing && !isSilenced());
  silenced.hidden = !(isOn("sound") && isSilenced() && (isDesk || pressing));
  setText(ringing.querySelector("b"), String(pressing));
  setText(silenced.querySelector("b"), new Date(timeOf("silent-until")).toLocaleTimeString("en-GB", { timeStyle: "short" }));
  bar.hidden = blocked.hidden && ringing.hidden && silenced.hidden;
}

/** Writes the text only if it differs, because a screen reader reads the bar out again at every write. */
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

/** Browsers keep a page silent until someone has touched it. */
function wakeAudio() {
  if (!isOn("sound")) return;
  audio ??= Object.assign(new AudioContext(), { onstatechange: showState });
  audio.resume();
}

function chime(pitches) {
  if (!isOn("sound") || audio?.state !== "running") return;
  pitches.forEach((frequency, index) => {
    const start = audio.currentTime + index * 0.25;
    const tone = new OscillatorNode(audio, { frequency });
    const volume = new GainNode(audio, { gain: 0.3 });
    volume.gain.setTargetAtTime(0, start + 0.12, 0.04);
    tone.connect(volume).connect(audio.destination);
    tone.start(start);
    tone.stop(start + 0.3);
  });
}

function ring() {
  if (audio?.state === "running") setTime("rang-at", Date.now());
  chime([660, 880, 660, 880]);
}

/** Call this every few seconds, with the number of urgent reports that nobody has acknowledged. */
export function keepRinging(count) {
  pressing = count;
  if (pressing && !isSilenced() && Math.abs(Date.now() - timeOf("rang-at")) >= REPEAT) ring();
  showState();
}

export function raiseAlarm(text, { isTrouble = false } = {}) {
  if (isTrouble) chime([440, 330, 220]);
  else if (!isSilenced()) ring();
  if (!isOn("notice") || globalThis.Notification?.permission !== "granted") return;
  try {
    new Notification("CWA Reports", { body: text, tag: "inbox", renotify: true }).onclick = () => focus();
  } catch {
    // Phones allow notices only from a service worker.
  }
}

for (const box of switches) {
  box.checked = isOn(box.dataset.alarm);
  box.addEventListener("change", async () => {
    localStorage.setItem(`alarm-${box.dataset.alarm}`, box.checked ? "on" : "off");
    if (box.checked && box.dataset.alarm === "notice") await globalThis.Notification?.requestPermission();
    if (box.checked && box.dataset.alarm === "sound") {
      wakeAudio();
      await audio.resume();
      chime([660, 880]);
    }
    showState();
  });
}
for (const gesture of ["pointerup", "keydown"]) addEventListener(gesture, wakeAudio);
for (const [id, length] of [["silence", SILENCE], ["unsilence", 0]]) {
  document.getElementById(id).addEventListener("click", () => {
    setTime("silent-until", Date.now() + length);
    showState();
    bar.querySelector(":scope > :not([hidden]) button")?.focus();
  });
}
wakeAudio();
showState();
setTimeout(() => {
  hasHadTime = true;
  showState();
}, 500);

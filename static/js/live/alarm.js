// The sound and the desktop notice. Each is switched on per browser, and neither tells a report's content.

const switches = document.querySelectorAll("[data-alarm]");
const isOn = (kind) => localStorage.getItem(`alarm-${kind}`) === "on";
let audio;

function showWhatIsBlocked() {
  const isBlocked = { sound: audio?.state !== "running", notice: globalThis.Notification?.permission !== "granted" };
  const blocked = [...switches].filter(({ checked, dataset }) => checked && isBlocked[dataset.alarm]);
  document.getElementById("alarm-state")?.replaceChildren(blocked.map(({ dataset }) => dataset.blocked).join(" "));
}

/** Browsers keep a page silent until someone has touched it. */
function wakeAudio() {
  if (!isOn("sound")) return;
  audio ??= Object.assign(new AudioContext(), { onstatechange: showWhatIsBlocked });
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

export function raiseAlarm(text, { isTrouble = false } = {}) {
  chime(isTrouble ? [440, 330, 220] : [660, 880, 660, 880]);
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
    showWhatIsBlocked();
  });
}
for (const gesture of ["pointerup", "keydown"]) addEventListener(gesture, wakeAudio);
wakeAudio();
showWhatIsBlocked();

// Shows how far a long export has got. The browser cannot, because the file's size is not known beforehand.

const INTERVAL = 1000;
// If an export reports no progress after this many requests, it has already finished.
const TRIES = 8;

const display = document.getElementById("export-progress");
const percent = new Intl.NumberFormat(document.documentElement.lang, { style: "percent" });
let triesLeft = 0;
let isWatching = false;

async function watch() {
  isWatching = true;
  while (triesLeft > 0) {
    await new Promise((resolve) => setTimeout(resolve, INTERVAL));
    const { done, total } = await progress();
    if (total) {
      Object.assign(display.querySelector("progress"), { max: total, value: done });
      display.querySelector("span").textContent = percent.format(done / total);
    }
    display.hidden = !total;
    triesLeft = total ? 2 : triesLeft - 1;
  }
  isWatching = false;
}

async function progress() {
  try {
    return await (await fetch(display.dataset.address)).json();
  } catch {
    return { done: 0, total: 0 };
  }
}

document.getElementById("exports")?.addEventListener("click", (event) => {
  if (!event.target.closest("a")) return;
  triesLeft = TRIES;
  if (!isWatching) watch();
});

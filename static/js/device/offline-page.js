// The page that stands in for any other while the server cannot be reached.
import { hasCopy } from "./copies.js";

const RETRY = 5000;
const form = document.getElementById("kept-form");
// It is the form for a real report, so not for someone on their way to an exercise.
if (!/exercise|\/EX-/.test(location.href)) hasCopy(form.href).then((copy) => (form.hidden = !copy));

setInterval(async () => {
  const { health } = document.getElementById("offline").dataset;
  const answer = await fetch(health, { signal: AbortSignal.timeout(RETRY * 4) }).catch(() => null);
  if (answer?.ok && location.pathname !== "/offline/") location.reload();
}, RETRY);

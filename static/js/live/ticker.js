// Runs in a worker, because a hidden tab's own timers are slowed to one a minute.
addEventListener("message", ({ data: interval }) => setInterval(() => postMessage("tick"), interval));

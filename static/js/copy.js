for (const button of document.querySelectorAll("[data-copy]")) {
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(button.dataset.copy);
    } catch {
      // navigator.clipboard needs https, so the older command is the fallback.
      const field = Object.assign(document.createElement("textarea"), { value: button.dataset.copy, className: "unseen" });
      button.after(field);
      field.select();
      const copied = document.execCommand("copy");
      field.remove();
      button.focus();
      if (!copied) return;
    }
    button.nextElementSibling.textContent = button.dataset.done;
  });
}

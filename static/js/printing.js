// Makes a printout from the browser match the PDF: the largest font size that fits one page, and a footer.

import "./print-button.js";

const PRINTABLE_HEIGHT = (275 / 25.4) * 96;
const SIZES = [10, 9, 8];
const sheet = document.querySelector(".sheet");

function setSize(element, size) {
  for (const each of SIZES) element.classList.toggle(`size-${each}`, each === size);
}

function sizeThatFits() {
  const trial = sheet.cloneNode(true);
  trial.classList.add("print-trial");
  document.body.append(trial);
  const fitting = SIZES.find((size) => {
    setSize(trial, size);
    return trial.offsetHeight <= PRINTABLE_HEIGHT;
  });
  trial.remove();
  return fitting ?? SIZES.at(-1);
}

const footer = { "--sheet-id": sheet.dataset.id, "--page-word": sheet.dataset.page, "--of-word": sheet.dataset.of };
for (const [name, text] of Object.entries(footer)) {
  document.documentElement.style.setProperty(name, JSON.stringify(text));
}
addEventListener("beforeprint", () => setSize(sheet, sizeThatFits()));
addEventListener("afterprint", () => setSize(sheet, SIZES[0]));

// Asks for a new preview whenever the file, the pasted cells or a correction changes.
"use strict";

const PAUSE_MS = 400;
const form = document.getElementById("import");
const preview = () => htmx.trigger("#preview", "preview");
let typing;

// With a copy in memory, what is imported is what was previewed, and choosing the same file again counts as a change.
async function keepCopy(input) {
  const [file] = input.files;
  if (!file) return;
  // One byte over the limit is enough for the server to refuse it.
  const content = await file.slice(0, Number(input.dataset.limit) + 1).arrayBuffer();
  const copy = new DataTransfer();
  copy.items.add(new File([content], file.name));
  input.files = copy.files;
}

function takeFromOtherColumns(select) {
  for (const other of form.querySelectorAll("[data-match]")) {
    if (other !== select && other.value === select.value) other.value = "";
  }
}

form.addEventListener("change", async ({ target }) => {
  if (target.matches("textarea")) return;
  if (target.matches("[data-match]")) takeFromOtherColumns(target);
  if (target.matches("#sheet, #encoding, #header-row")) {
    for (const select of form.querySelectorAll("[data-match]")) select.disabled = true; // Other headers will come.
  }
  if (target.type === "file") await keepCopy(target);
  preview();
});

form.addEventListener("input", ({ target }) => {
  if (!target.matches("textarea")) return;
  document.getElementById("store")?.setAttribute("disabled", "");
  clearTimeout(typing);
  typing = setTimeout(preview, PAUSE_MS);
});

// Enter in a field would send the form and leave the page, and with it the file.
form.addEventListener("keydown", (event) => {
  if (event.key !== "Enter" || !event.target.matches("input:not([type=file])")) return;
  event.preventDefault();
  event.target.dispatchEvent(new Event("change", { bubbles: true }));
});

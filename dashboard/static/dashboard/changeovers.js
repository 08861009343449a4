// Empty cells show the default changeover, and leaving the page with unsaved times asks first.
"use strict";

const matrix = document.getElementById("matrix");
let isUnsaved = Boolean(matrix?.querySelector(".is-invalid"));

function showDefault() {
  const { value } = matrix.elements.default_changeover_seconds;
  for (const cell of matrix.querySelectorAll(".matrix .form-control:not(.same)")) cell.placeholder = value;
}

if (matrix) {
  showDefault();
  matrix.addEventListener("input", ({ target }) => {
    isUnsaved = true;
    document.getElementById("unsaved").hidden = false;
    if (target.name === "default_changeover_seconds") showDefault();
  });
  matrix.addEventListener("submit", () => (isUnsaved = false));
}

// This listens while the event goes down, so that it comes before the select's own submitting.
document.addEventListener(
  "change",
  (event) => {
    if (!isUnsaved || !event.target.matches("[data-submit-on-change]")) return;
    isUnsaved = !window.confirm("These changeovers are not saved. Discard them?");
    if (isUnsaved) {
      event.stopPropagation();
      event.target.form.reset();
    }
  },
  { capture: true },
);

window.addEventListener("beforeunload", (event) => {
  if (isUnsaved) event.preventDefault();
});

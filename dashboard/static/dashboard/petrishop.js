// Behaviour that every page shares. The content security policy allows no inline handlers, so pages ask for it
// with data attributes.
"use strict";

document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !window.confirm(question)) event.preventDefault();
});

// The second half of a double click may land on the next page, where the same button means another report or run.
document.addEventListener("click", (event) => {
  const button = event.target.closest("button, input");
  if (event.detail > 1 && button?.type === "submit" && button.form?.method === "post") event.preventDefault();
});

document.addEventListener("change", ({ target }) => {
  if (target.matches("[data-submit-on-change], [data-submit-on-change] :is(select, input)")) target.form.requestSubmit();
});

document.addEventListener("click", ({ target }) => {
  if (target.closest("[data-print]")) window.print();
});

// A failed background request would otherwise leave the page looking current when it is not.
document.addEventListener("htmx:afterRequest", ({ detail }) => {
  const notice = document.getElementById("connection-notice");
  if (notice && detail.successful) notice.hidden = true;
});
for (const failure of ["htmx:sendError", "htmx:responseError"]) {
  document.addEventListener(failure, () => document.getElementById("connection-notice")?.removeAttribute("hidden"));
}

document.addEventListener("DOMContentLoaded", () => {
  const zone = document.querySelector("[data-own-zone]");
  if (zone) zone.value ||= Intl.DateTimeFormat().resolvedOptions().timeZone;
  document.querySelector("[data-select]")?.select();
  document.querySelector("[data-focus-first] :is(input[type=text], textarea)")?.focus();
  // After a refused form, the keyboard starts at the first thing to mend.
  document.querySelector("[aria-invalid=true]")?.focus();
});

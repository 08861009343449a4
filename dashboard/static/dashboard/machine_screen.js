// The counters of the operator's screen. The Done button says how many good pieces it will report.
"use strict";

// Quantities have at most six decimals, and floating point must not add more.
const tidy = (number) => Number(number.toFixed(6));

function showOutcome(form) {
  const { good_quantity: good, scrap_quantity: scrap } = form.elements;
  if (!good) return;
  const isCounted = good.value !== "" && good.value !== good.defaultValue;
  const pieces = isCounted ? Number(good.value) : Number(form.dataset.pieces) - Number(scrap.value);
  form.querySelector("[data-outcome]").textContent = `: ${tidy(Math.max(0, pieces))} good`;

  // Pieces that are neither good nor scrap are lost to the lot, which a slip of the finger should not decide.
  const uncounted = tidy(Number(form.dataset.pieces) - pieces - Number(scrap.value));
  let question = "";
  if (uncounted > 0) question = `${uncounted} are counted neither as good nor as scrap. Finish the step without them?`;
  if (uncounted < 0) question = `That is ${-uncounted} more than the lot was cut for. Is the count right?`;
  form.elements.done.dataset.confirm = question;
  if (form.elements.done_short) form.elements.done_short.hidden = isCounted;
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-add]");
  if (!button) return;
  const input = button.parentElement.querySelector("[type=number]");
  input.value = tidy(Math.max(0, Number(input.value) + Number(button.dataset.add)));
  keepTyped(input);
  showOutcome(input.form);
});

document.addEventListener("input", ({ target }) => {
  if (!target.form?.dataset.pieces) return;
  keepTyped(target);
  showOutcome(target.form);
});

// A count that is typed and not yet saved outlasts a renewal of the screen, and a press of Breakdown. It is dropped
// once the saved count is another than it was typed over, whether this phone saved it or another.
function keepTyped(input) {
  sessionStorage.setItem(input.id, JSON.stringify({ over: input.defaultValue, typed: input.value }));
}

function restoreTyped() {
  for (const input of document.querySelectorAll(".counter [type=number]")) {
    const kept = JSON.parse(sessionStorage.getItem(input.id));
    if (kept?.over === input.defaultValue) input.value = kept.typed;
    else sessionStorage.removeItem(input.id);
  }
  document.querySelectorAll("form[data-pieces]").forEach(showOutcome);
}

document.addEventListener("submit", ({ target, submitter }) => {
  if (submitter?.name !== "undo") return;
  target.querySelectorAll("[type=number]").forEach((input) => sessionStorage.removeItem(input.id));
});

// Cards that have not changed are left alone, so that the keyboard stays open.
const tokens = (cards) => [...cards.querySelectorAll("button, .status")].map((part) => part.value ?? part.textContent).join();
document.addEventListener("htmx:oobBeforeSwap", (event) => {
  const isTyping = document.activeElement.matches(".counter input");
  if (isTyping && tokens(event.detail.fragment) === tokens(event.detail.target)) event.detail.shouldSwap = false;
});
document.addEventListener("htmx:afterSettle", restoreTyped);
document.addEventListener("visibilitychange", () => document.hidden || htmx.trigger("#upcoming", "renew"));
restoreTyped();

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
  form.elements.done.dataset.confirm =
    uncounted > 0 ? `${uncounted} are counted neither as good nor as scrap. Finish the step without them?` : "";
}

document.addEventListener("click", ({ target }) => {
  const button = target.closest("[data-add]");
  if (!button) return;
  const input = button.parentElement.querySelector("[type=number]");
  input.value = tidy(Math.max(0, Number(input.value) + Number(button.dataset.add)));
  showOutcome(input.form);
});

document.addEventListener("input", ({ target }) => {
  if (target.form?.dataset.pieces) showOutcome(target.form);
});

document.querySelectorAll("form[data-pieces]").forEach(showOutcome);

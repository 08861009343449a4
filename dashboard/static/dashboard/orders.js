// Ticking orders in the list brings up the bar of bulk actions.
"use strict";

function showTicks({ target } = {}) {
  const all = document.getElementById("tick-all");
  if (!all) return;
  const boxes = [...all.form.querySelectorAll("[name=selected]")];
  const { everything } = all.form.elements;
  if (target === all) for (const box of boxes) box.checked = all.checked;
  const ticked = boxes.filter((box) => box.checked).length;
  all.checked = ticked === boxes.length;
  all.indeterminate = ticked > 0 && !all.checked;
  if (everything) {
    everything.checked &&= all.checked;
    everything.parentElement.hidden = !all.checked;
  }
  const count = everything?.checked ? Number(everything.dataset.count) : ticked;
  document.getElementById("ticked-count").textContent = `${count.toLocaleString("en")} ticked`;
  document.getElementById("bulk-bar").hidden = ticked === 0;
}

document.addEventListener("change", showTicks);
window.addEventListener("pageshow", () => showTicks());

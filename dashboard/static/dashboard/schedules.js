// The pages about runs: plain Plotly figures, and the panel of the order that is highlighted in a Gantt chart.
"use strict";

for (const element of document.querySelectorAll("[data-plot]")) {
  const { data, layout } = JSON.parse(document.getElementById(element.dataset.plot).textContent);
  Plotly.newPlot(element, data, layout, { ...GanttChart.CONFIG, responsive: true });
}

function showOrder(order) {
  const panel = document.getElementById("order-panel");
  if (!panel) return;
  htmx.trigger(panel, "htmx:abort");
  if (order) htmx.ajax("GET", `${panel.dataset.url}?${new URLSearchParams({ q: order })}`, { source: panel, target: panel });
  else panel.replaceChildren();
}

document.addEventListener("gantt:select", ({ detail }) => showOrder(detail.order));
document.addEventListener("DOMContentLoaded", () => showOrder(document.querySelector(".gantt")?.dataset.order));
document.addEventListener("change", async ({ target }) => {
  if (!target.matches("[data-only-moved]")) return;
  const board = await document.querySelector(".gantt").board;
  board.highlightMoved(target.checked);
});
document.addEventListener("click", (event) => {
  const { target } = event;
  if (target.matches("[data-show-order]")) {
    event.preventDefault();
    document.querySelector(".gantt").board.then((board) => board.find(target.dataset.showOrder));
  }
  if (target.closest("[data-close-order]")) document.querySelector(".gantt").dispatchEvent(new Event("gantt:clear"));
});

// An item's projected stock.
"use strict";

const { data, layout } = JSON.parse(document.getElementById("stock-figure").textContent);
Plotly.newPlot("stock-chart", data, layout, { displayModeBar: false, typesetMath: false, responsive: true });

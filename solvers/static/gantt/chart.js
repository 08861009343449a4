/* One Gantt figure on the page. It hands Plotly only what the current view can show, which keeps large plans quick. */
window.GanttChart = class {
  static LETTER_PIXELS = 6.4;
  static DIMMED = 0.16;
  static CONFIG = { displayModeBar: false, showSendToCloud: false, doubleClick: false, typesetMath: false, showTips: false };

  /** `data-figure` is the address of the figure, or `#id` of the script element that holds it. */
  static async load(element) {
    const source = element.dataset.figure;
    const json = source.startsWith("#") ? document.querySelector(source).textContent : await (await fetch(source)).text();
    return new GanttChart(element, JSON.parse(json));
  }

  constructor(element, figure) {
    this.element = element;
    this.figure = figure;
    this.meta = this.figure.layout.meta;
  }

  get pixels() {
    const { l, r } = this.figure.layout.margin;
    return Math.max(100, this.element.clientWidth - l - r);
  }

  /** Draw a range of time, with the grid at the ruler's marks and all but one order dimmed if `order` names one. */
  draw(range, marks, order) {
    const chosen = order === null ? null : this.meta.orders.indexOf(order);
    const { layout, data } = this.figure;
    const grid = (list) => list.map((mark) => mark.at);
    const xaxis = {
      ...layout.xaxis,
      range: [...range],
      showticklabels: false,
      tickmode: "array",
      tickvals: grid(marks.major.length ? marks.major : marks.minor),
      minor: { showgrid: true, gridcolor: "#f0f2f5", tickmode: "array", tickvals: grid(marks.minor) },
    };
    const shapes = [...layout.shapes, ...this.dueLines(chosen)];
    // On a touch screen a drag must scroll the page; the toolbar moves through time.
    const dragmode = matchMedia("(pointer: coarse)").matches ? false : "pan";
    const traces = data.map((trace) => this.visiblePart(trace, range, chosen));
    const width = this.element.clientWidth;
    return Plotly.react(this.element, traces, { ...layout, xaxis, shapes, dragmode, width }, GanttChart.CONFIG);
  }

  visiblePart(trace, [from, to], chosen) {
    const perPixel = (to - from) / this.pixels;
    const isBar = trace.type === "bar";
    const least = ["work", "late"].includes(trace.meta) ? 0 : perPixel / 2;
    // One view's width to either side is kept, so that a drag does not pull in emptiness.
    const near = (start, length) => start + length >= 2 * from - to && start <= 2 * to - from;
    const shown = (k) => (isBar ? near(trace.base[k], trace.x[k]) && trace.x[k] >= least : near(trace.x[k], 0));
    const kept = [...trace.x.keys()].filter(shown);
    const pick = (value) => (Array.isArray(value) ? kept.map((k) => value[k]) : value);
    const pickAll = (object) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, pick(value)]));
    const part = { ...pickAll(trace), marker: pickAll(trace.marker) };
    const dimmed = (k) => chosen !== null && part.customdata[k] !== chosen;
    if (isBar) part.x = part.x.map((length) => Math.max(length, perPixel));
    if (part.text) part.text = part.text.map((text, k) => (dimmed(k) ? "" : this.fitted(text, part.x[k] / perPixel)));
    if (part.customdata && chosen !== null) {
      part.marker.opacity = part.customdata.map((_, k) => (dimmed(k) ? GanttChart.DIMMED : 1));
    }
    return part;
  }

  /** A bar's label, or else the number that ends it (1042 of SO-1042), or nothing where neither fits. */
  fitted(text, pixels) {
    const fits = (label) => label && label.length * GanttChart.LETTER_PIXELS + 4 <= pixels;
    return [text, text.match(/\d{3,}$/)?.[0]].find(fits) ?? "";
  }

  dueLines(chosen) {
    const due = this.figure.data.find((trace) => trace.meta === "due");
    const at = due?.x[due.customdata.indexOf(chosen)];
    const line = { color: "#1f2937", width: 1.5, dash: "dash" };
    return at === undefined ? [] : [{ type: "line", x0: at, x1: at, yref: "paper", y0: 0, y1: 1, line }];
  }

  /** When an order's work starts and ends, or null if it has none here. */
  spanOf(order) {
    const chosen = this.meta.orders.indexOf(order);
    let span = null;
    for (const trace of this.figure.data.filter((t) => ["work", "late"].includes(t.meta))) {
      trace.customdata.forEach((owner, k) => {
        if (owner !== chosen) return;
        const [start, end] = [trace.base[k], trace.base[k] + trace.x[k]];
        span = [Math.min(span?.[0] ?? start, start), Math.max(span?.[1] ?? end, end)];
      });
    }
    return span;
  }

  /** Move the token game's line. It lies over the plot, so moving it redraws nothing. */
  placeCursor(at, [from, to]) {
    this.cursor ??= this.element.appendChild(Object.assign(document.createElement("div"), { className: "gantt-cursor" }));
    this.cursor.hidden = at < from || at > to;
    this.cursor.style.left = `${this.figure.layout.margin.l + ((at - from) / (to - from)) * this.pixels}px`;
  }
};

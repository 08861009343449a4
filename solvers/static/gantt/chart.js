/* One Gantt figure on the page. It hands Plotly only what the current view can show, which keeps large plans quick.
 *
 * The figure of a large plan may hold only a window of time (`meta.window`). When the view leaves that, the chart asks
 * its address for another, with `from` and `to`.
 */
window.GanttChart = class {
  static LETTER_PIXELS = 6.4;
  static DIMMED = 0.16;
  static WORK = ["work", "late", "stint"];
  static WHISKERS = ["whisker", "likely"];
  static AT_RISK = "#d97706";
  static MARKS = ["done", "behind", "running", "moved"];
  /** Views' widths that are drawn to either side, so that a drag does not at once pull in emptiness. */
  static MARGIN = 0.25;
  static CROWDED = 1000;
  static JOINED_PIXELS = 12;
  static CONFIG = { displayModeBar: false, showSendToCloud: false, doubleClick: false, typesetMath: false, showTips: false };

  /** `data-figure` is the address of the figure, or `#id` of the script element that holds it. */
  static async load(element) {
    const source = element.dataset.figure;
    return source.startsWith("#") ? JSON.parse(document.querySelector(source).textContent) : GanttChart.fetch(source);
  }

  static async fetch(address) {
    const answer = await fetch(address);
    if (!answer.ok) throw new Error(`The chart's figure could not be fetched (${answer.status}).`);
    return answer.json();
  }

  /** `colours` maps orders to their colours, and is shared by charts that lie together. */
  constructor(element, figure, colours) {
    this.element = element;
    this.colours = colours;
    this.adopt(figure);
  }

  /** Take a figure. An order keeps the colour in which it was first seen, so that only what has moved looks new. */
  adopt(figure) {
    figure.layout.margin = this.figure?.layout.margin ?? figure.layout.margin;
    this.figure = figure;
    this.meta = figure.layout.meta;
    this.placed = null;
    const isColoured = ({ meta, marker, type }) => type === "bar" && meta !== "whisker" && Array.isArray(marker.color);
    for (const { marker, customdata } of this.meta.by_order ? [] : figure.data.filter(isColoured)) {
      customdata.forEach((owner, k) => {
        const order = this.meta.orders[owner];
        if (!this.colours.has(order)) this.colours.set(order, marker.color[k]);
        marker.color[k] = this.colours.get(order);
      });
    }
  }

  /** Make sure that the figure has the bars of this range. With `source`, it is another schedule's from now on. */
  async cover([from, to], source = null) {
    const { window: held, span, detailed } = this.meta;
    const isHeld = !held || (held[0] <= Math.max(from, span[0]) && Math.min(to, span[1]) <= held[1]);
    const wantsDetails = held && !detailed && to - from < (held[1] - held[0]) / 4;
    if (source) this.element.dataset.figure = source;
    else if (isHeld && !wantsDetails) return;
    const spare = (to - from) / 2;
    await this.ask({ from: Math.floor(from - spare), to: Math.ceil(to + spare) });
  }

  /** Fetch the window around an order that the present one does not have. */
  async find(order) {
    if (this.meta.window && !this.spanOf(order)) await this.ask({ order });
  }

  async ask(choices) {
    const address = new URL(this.element.dataset.figure, location.href);
    address.searchParams.delete("order");
    for (const [name, value] of Object.entries(choices)) address.searchParams.set(name, value);
    const request = (this.request = GanttChart.fetch(address));
    const figure = await request;
    if (request === this.request) this.adopt(figure);
  }

  /** The traces along an axis. */
  tracesOn(axis) {
    const place = (trace) => {
      if (!trace.base) return { ...trace, x: trace.x.map(axis.place) };
      const base = trace.base.map(axis.place);
      return { ...trace, base, x: trace.x.map((length, k) => axis.place(trace.base[k] + length) - base[k]) };
    };
    if (this.placed?.axis !== axis) this.placed = { axis, traces: this.figure.data.map(place) };
    return this.placed.traces;
  }

  get pixels() {
    const { l, r } = this.figure.layout.margin;
    return Math.max(100, this.element.clientWidth - l - r);
  }

  /** Draw a range of time, with the grid at the ruler's marks. All but one order, or all but what has moved, may be dimmed. */
  draw(times, axis, marks, order, onlyMoved) {
    const chosen = order === null ? null : this.meta.orders.indexOf(order);
    const { layout } = this.figure;
    const range = times.map(axis.place);
    const data = this.tracesOn(axis);
    const grid = (list) => list.map((mark) => axis.place(mark.at));
    const xaxis = {
      ...layout.xaxis,
      range: [...range],
      showticklabels: false,
      tickmode: "array",
      tickvals: grid(marks.major.length ? marks.major : marks.minor),
      minor: { showgrid: true, gridcolor: "#f0f2f5", tickmode: "array", tickvals: grid(marks.minor) },
    };
    const shapes = [...layout.shapes, ...this.dueLines(chosen)].map((line) => ({ ...line, x0: axis.place(line.x0), x1: axis.place(line.x1) }));
    // On a touch screen a drag must scroll the page; the toolbar moves through time.
    const dragmode = matchMedia("(pointer: coarse)").matches ? false : "pan";
    const isDimmed = this.dimming(data, chosen, onlyMoved);
    const traces = data.map((trace) => this.visiblePart(trace, range, isDimmed, chosen));
    const width = this.element.clientWidth;
    // Plotly would copy `meta` at every draw, and has no use for it.
    return Plotly.react(this.element, traces, { ...layout, meta: undefined, xaxis, shapes, dragmode, width }, GanttChart.CONFIG);
  }

  /** A test of whether the kth bar of a trace is dimmed, or null if none is. */
  dimming(data, chosen, onlyMoved) {
    if (chosen !== null) return (trace, k) => trace.customdata[k] !== chosen;
    if (!onlyMoved) return null;
    const place = (trace, k) => `${trace.y[k]} ${trace.base?.[k]}`;
    const moved = data.find((trace) => trace.meta === "moved");
    const places = new Set(moved?.y.map((_, k) => place(moved, k)));
    return (trace, k) => !places.has(place(trace, k));
  }

  visiblePart(trace, [from, to], isDimmed, chosen) {
    const perPixel = (to - from) / this.pixels;
    const isBar = trace.type === "bar";
    const least = [...GanttChart.WORK, ...GanttChart.MARKS, "down"].includes(trace.meta) ? 0 : perPixel;
    const margin = (to - from) * GanttChart.MARGIN;
    const near = (start, length) => start + length >= from - margin && start <= to + margin;
    const shown = (k) => (isBar ? near(trace.base[k], trace.x[k]) && trace.x[k] >= least : near(trace.x[k], 0));
    let kept = [...trace.x.keys()].filter(shown);
    if (GanttChart.WHISKERS.includes(trace.meta) && !this.meta.by_order) {
      // Between the machines' bars there is room only for the highlighted order's whisker, or those of orders at risk.
      kept = kept.filter((k) => (chosen === null ? trace.marker.color[k] === GanttChart.AT_RISK : trace.customdata[k] === chosen));
    }
    if (isBar && kept.length > GanttChart.CROWDED) [trace, kept] = this.joined(trace, kept, perPixel, isDimmed);
    const pick = (value) => (Array.isArray(value) ? kept.map((k) => value[k]) : value);
    const pickAll = (object) => Object.fromEntries(Object.entries(object).map(([key, value]) => [key, pick(value)]));
    const part = { ...pickAll(trace), marker: pickAll(trace.marker) };
    const dimmed = (k) => isDimmed !== null && isDimmed(part, k);
    if (isBar) part.x = part.x.map((length) => Math.max(length, perPixel));
    if (part.text) part.text = part.text.map((text, k) => (dimmed(k) ? "" : this.fitted(text, part.x[k] / perPixel)));
    if (part.customdata && isDimmed !== null) {
      part.marker.opacity = part.customdata.map((_, k) => (dimmed(k) ? GanttChart.DIMMED : 1));
    }
    return part;
  }

  /** Where bars are too many to draw quickly, a sliver that touches the bar before it on its line lengthens that instead. */
  joined(trace, kept, perPixel, isDimmed) {
    const x = [...trace.x];
    const lastOn = new Map();
    const standsOut = (k) => isDimmed !== null && trace.customdata !== undefined && !isDimmed(trace, k);
    const left = kept.sort((a, b) => trace.base[a] - trace.base[b]).filter((k) => {
      const last = lastOn.get(trace.y[k]);
      const touches = last !== undefined && trace.base[k] - trace.base[last] - x[last] < 2 * perPixel;
      const length = trace.base[k] + x[k] - trace.base[last];
      if (touches && length < GanttChart.JOINED_PIXELS * perPixel && !standsOut(k) && !standsOut(last)) {
        x[last] = length;
        return false;
      }
      lastOn.set(trace.y[k], k);
      return true;
    });
    return [{ ...trace, x }, left];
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
    return this.meta.spans[this.meta.orders.indexOf(order)] ?? null;
  }

  /** Move the token game's line. It lies over the plot, so moving it redraws nothing. */
  placeCursor(time, times, axis) {
    const [at, from, to] = [time, ...times].map(axis.place);
    this.cursor ??= this.element.appendChild(Object.assign(document.createElement("div"), { className: "gantt-cursor" }));
    this.cursor.hidden = at < from || at > to;
    this.cursor.style.left = `${this.figure.layout.margin.l + ((at - from) / (to - from)) * this.pixels}px`;
  }
};

/* A `.gantt` element: a toolbar, a ruler and one or more charts that share one time axis and one highlighted order.
 *
 * It sends `gantt:select` (detail.order is a name or null) and `gantt:drawn`, takes `gantt:clear` and `gantt:cursor`
 * (detail.at is a position), and has the attribute `data-drawn` whenever the picture is up to date. Its property `board`
 * is a promise of this object.
 */
window.GanttBoard = class {
  static NARROWEST = 10;

  static async open(element) {
    const charts = await Promise.all([...element.querySelectorAll("[data-figure]")].map(GanttChart.load));
    const board = new GanttBoard(element, charts);
    await board.show(GanttBoard.viewInAddress() ?? board.firstView(Number(element.dataset.days)));
    board.listen();
    return board;
  }

  /** A link may end in `#view=from,to`. */
  static viewInAddress() {
    const [from, to] = location.hash.replace("#view=", "").split(",").map(Number);
    return from < to && Number.isFinite(to - from) ? [from, to] : null;
  }

  constructor(element, charts) {
    this.element = element;
    this.charts = charts;
    const metas = this.charts.map((chart) => chart.meta);
    this.measure();
    this.now = metas[0].now;
    this.ruler = new GanttRuler(metas[0].zone);
    this.orders = new Set(metas.flatMap((meta) => meta.orders));
    this.order = this.orders.has(element.dataset.order) ? element.dataset.order : null;
    this.range = this.whole;
    this.cursor = null;
    this.onlyMoved = false;
    this.draws = 0;
    this.alignLabels();
    this.build();
  }

  measure() {
    const from = Math.min(...this.charts.map((chart) => chart.meta.span[0]));
    const to = Math.max(...this.charts.map((chart) => chart.meta.span[1]));
    const air = Math.max(to - from, 1) / 100;
    this.start = from;
    this.whole = [from - air, to + air];
  }

  /** Show another schedule of the same plant in place of the first chart's, with the view as it is. */
  async replace(source) {
    delete this.element.dataset.drawn;
    await this.charts[0].cover(this.range, source);
    this.measure();
    await this.show(this.range);
  }

  /** All of a short schedule. Of a long one, the order that is asked for, or else some days if that is asked for. */
  firstView(days) {
    if (!days || this.whole[1] - this.whole[0] <= (days + 1) * GanttRuler.DAY) return this.whole;
    const span = this.spanOf(this.order);
    const [from, to] = span ? [this.ruler.midnight(span[0]), this.ruler.midnight(span[1], 1)] : this.days(days);
    return [Math.max(from, this.start - GanttRuler.HOUR), to];
  }

  spanOf(order) {
    return order === null ? null : this.charts.map((chart) => chart.spanOf(order)).find(Boolean);
  }

  /** Every chart leaves as much room for its labels, so that one instant is one upright line. */
  alignLabels() {
    const margins = this.charts.map((chart) => chart.figure.layout.margin);
    const widest = Math.max(...margins.map((margin) => margin.l));
    margins.forEach((margin) => (margin.l = widest));
  }

  make(tag, properties, ...children) {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  }

  buttons(...entries) {
    const button = ([text, title, range]) => {
      const element = this.make("button", { type: "button", title, onclick: () => this.show(range()) }, text);
      if (text.length === 1) element.setAttribute("aria-label", title);
      return element;
    };
    return this.make("div", { className: "gantt-buttons" }, ...entries.map(button));
  }

  build() {
    const calendar = [
      ["Today", "Show today", () => this.days(1, this.now ?? this.whole[0])],
      ["Day", "Show one day", () => this.days(1)],
      ["Week", "Show seven days", () => this.days(7)],
    ];
    const list = this.make("datalist", { id: "gantt-orders" }, ...[...this.orders].map((name) => new Option(name)));
    this.finder = this.make("input", { type: "search", placeholder: "Highlight an order", value: this.order ?? "" });
    this.finder.setAttribute("list", list.id);
    this.finder.setAttribute("aria-label", "Highlight an order");
    const toolbar = this.make(
      "div",
      { className: "gantt-toolbar" },
      this.buttons(...(this.ruler.zone ? calendar : []), ["All", "Show the whole schedule", () => this.whole]),
      this.buttons(["‹", "Earlier", () => this.moved(-1)], ["›", "Later", () => this.moved(1)]),
      this.buttons(["−", "Zoom out", () => this.zoomed(2)], ["+", "Zoom in", () => this.zoomed(0.5)]),
      this.finder,
      list,
      (this.keys = this.make("ul", { className: "gantt-legend" })),
    );
    const { l, r } = this.charts[0].figure.layout.margin;
    this.ruler.element.style.margin = `0 ${r}px 0 ${l}px`;
    this.element.prepend(toolbar, this.make("div", { className: "gantt-head" }, this.ruler.element));
  }

  drawLegend() {
    const names = new Map(this.charts.flatMap((chart) => chart.figure.data.map((trace) => [trace.meta, trace.name])));
    const key = ([kind, name]) => this.make("li", {}, this.make("i", { className: `gantt-key-${kind}` }), name);
    this.keys.replaceChildren(...[...names].reverse().map(key));
  }

  listen() {
    const rangeIn = (change) => "xaxis.range[0]" in change && [change["xaxis.range[0]"], change["xaxis.range[1]"]];
    for (const chart of this.charts) {
      chart.element.on("plotly_relayouting", (change) => rangeIn(change) && this.drawRuler(rangeIn(change)));
      chart.element.on("plotly_relayout", (change) => rangeIn(change) && this.show(rangeIn(change)));
      chart.element.on("plotly_click", ({ points }) => {
        const order = chart.meta.orders[points[0].customdata] ?? null;
        this.select(order === this.order ? null : order);
      });
    }
    this.finder.addEventListener("input", () => {
      const name = this.finder.value;
      if (name === "" || this.orders.has(name)) this.select(name || null);
    });
    this.element.addEventListener("gantt:clear", () => this.select(null));
    document.addEventListener("keydown", ({ key }) => key === "Escape" && this.order !== null && this.select(null));
    new ResizeObserver(() => this.pixels !== this.charts[0].pixels && this.show(this.range)).observe(this.element);
  }

  /** Whole days of the plant, from the day of `at`: by default now if that is in view, else where the view's work starts. */
  days(count, at = null) {
    const [from, to] = this.range;
    at ??= this.now !== null && from <= this.now && this.now < to ? Math.max(this.now, this.start) : Math.max(from, this.start);
    return [this.ruler.midnight(at), this.ruler.midnight(at, count)];
  }

  moved(direction) {
    const [from, to] = this.range;
    if (this.ruler.zone && this.range.every((edge) => edge === this.ruler.midnight(edge))) {
      const count = direction * Math.round((to - from) / GanttRuler.DAY);
      return this.range.map((edge) => this.ruler.midnight(edge, count));
    }
    return this.range.map((edge) => edge + (direction * (to - from)) / 2);
  }

  zoomed(factor) {
    const [from, to] = this.range;
    const widest = Math.max(4 * (this.whole[1] - this.whole[0]), to - from);
    const half = Math.min(Math.max((to - from) * factor, GanttBoard.NARROWEST), widest) / 2;
    return [(from + to) / 2 - half, (from + to) / 2 + half];
  }

  /** Highlight an order, and bring it into view if none of it shows. */
  select(order) {
    this.order = order;
    this.finder.value = order ?? "";
    const [from, to] = this.range;
    const span = this.spanOf(order);
    this.show(span && (span[1] < from || span[0] > to) ? this.startingAt(span[0]) : this.range);
    this.element.dispatchEvent(new CustomEvent("gantt:select", { detail: { order }, bubbles: true }));
  }

  /** Dim all but the operations that have moved. */
  highlightMoved(isOn) {
    this.onlyMoved = isOn;
    this.show(this.range);
  }

  startingAt(at) {
    const width = this.range[1] - this.range[0];
    return [at - width / 10, at + (9 * width) / 10];
  }

  follow(at) {
    this.cursor = at;
    if (at < this.range[0] || at > this.range[1]) this.show(this.startingAt(at));
    else this.charts.forEach((chart) => chart.placeCursor(at, this.range));
  }

  drawRuler(range) {
    return this.ruler.draw(range, this.pixels, this.now);
  }

  async show(range) {
    delete this.element.dataset.drawn;
    this.range = range;
    this.pixels = this.charts[0].pixels;
    const draw = ++this.draws;
    const marks = this.drawRuler(range);
    await Promise.all(this.charts.map((chart) => chart.cover(range)));
    if (draw !== this.draws) return; // The view has moved on while the bars were fetched.
    this.drawLegend();
    await Promise.all(this.charts.map((chart) => chart.draw(range, marks, this.order, this.onlyMoved)));
    if (this.cursor !== null) this.charts.forEach((chart) => chart.placeCursor(this.cursor, range));
    this.element.dataset.drawn = "";
    this.element.dispatchEvent(new Event("gantt:drawn"));
  }
};

for (const element of document.querySelectorAll(".gantt")) {
  const opened = (element.board = GanttBoard.open(element));
  element.addEventListener("gantt:cursor", ({ detail }) => opened.then((board) => board.follow(detail.at)));
  opened.catch((error) => {
    element.replaceChildren("The chart could not be drawn. Reload the page to try again.");
    throw error;
  });
}

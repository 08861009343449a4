/* A `.gantt` element: a toolbar, a ruler and one or more charts that share one time axis and one highlighted order.
 *
 * It sends `gantt:select` (detail.order is a name or null) and `gantt:drawn`, takes `gantt:clear` and `gantt:cursor`
 * (detail.at is a position), and has the attribute `data-drawn` whenever the picture is up to date. Its property `board`
 * is a promise of this object.
 */
window.GanttBoard = class {
  static NARROWEST = 10;

  static async open(element) {
    const places = [...element.querySelectorAll("[data-figure]")];
    const figures = await Promise.all(places.map(GanttChart.load));
    const colours = new Map();
    const charts = places.map((place, k) => new GanttChart(place, figures[k], colours));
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
    this.isFolded = true;
    this.measure();
    this.now = metas[0].now;
    this.ruler = new GanttRuler(metas[0].zone);
    this.order = this.spanOf(element.dataset.order) ? element.dataset.order : null;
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
    this.closed = new GanttAxis(this.charts.map((chart) => chart.meta.folds).reduce(GanttAxis.shared));
    this.axis = this.isFolded ? this.closed : new GanttAxis();
    const [left, right] = [from, to].map(this.axis.place);
    const air = Math.max(right - left, 1) / 100;
    this.start = from;
    this.whole = [left - air, right + air].map(this.axis.time);
  }

  fold(isOn) {
    this.isFolded = isOn;
    this.measure();
    this.show(this.range);
  }

  /** Show another schedule of the same plant in place of the first chart's, with the view as it is. */
  async replace(source) {
    delete this.element.dataset.drawn;
    await this.charts[0].cover(this.range, source);
    this.measure();
    await this.show(this.range);
  }

  /** All of a short schedule. Of a long one, the order that is asked for, or else some working days if that is asked for. */
  firstView(days) {
    if (!days || this.whole[1] <= this.afterWorkingDays(this.ruler.midnight(this.start), days + 1)) return this.whole;
    if (matchMedia("(max-width: 600px)").matches) days = 1;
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
      ["Today", "Show today, up to the end of the next working day if it is closed", () => this.days(1, this.now ?? this.whole[0])],
      ["Day", "Show one working day", () => this.days(1)],
      ["Week", "Show seven days", () => [this.days(1)[0], this.ruler.midnight(this.days(1)[0], 7)]],
    ];
    const folder = this.make("input", { type: "checkbox", checked: true, onchange: () => this.fold(folder.checked) });
    const list = (this.names = this.make("datalist", { id: "gantt-orders" }));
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
      this.make("label", { hidden: !this.closed.folds.length }, folder, "Fold closed time"),
      (this.keys = this.make("ul", { className: "gantt-legend" })),
    );
    const { l, r } = this.charts[0].figure.layout.margin;
    this.ruler.element.style.margin = `0 ${r}px 0 ${l}px`;
    this.element.prepend(toolbar, this.make("div", { className: "gantt-head" }, this.ruler.element));
  }

  drawLegend() {
    const traces = this.charts.flatMap((chart) => chart.figure.data).filter((trace) => trace.name);
    const names = new Map(traces.map((trace) => [trace.meta, trace.name]));
    const key = ([kind, name]) => this.make("li", {}, this.make("i", { className: `gantt-key-${kind}` }), name);
    this.keys.replaceChildren(...[...names].reverse().map(key));
  }

  listen() {
    const rangeIn = (change) => "xaxis.range[0]" in change && [change["xaxis.range[0]"], change["xaxis.range[1]"]].map(this.axis.time);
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
      this.finder.setCustomValidity("");
      if (name === "" || this.spanOf(name)) this.select(name || null);
    });
    this.finder.addEventListener("focus", () => {
      const orders = new Set(this.charts.flatMap((chart) => chart.meta.orders));
      this.names.replaceChildren(...[...orders].map((name) => new Option(name)));
    });
    this.finder.addEventListener("keydown", ({ key }) => key === "Enter" && this.finder.value && this.find(this.finder.value));
    this.element.addEventListener("gantt:clear", () => this.select(null));
    document.addEventListener("keydown", ({ key }) => key === "Escape" && this.order !== null && this.select(null));
    new ResizeObserver(() => this.pixels !== this.charts[0].pixels && this.show(this.range)).observe(this.element);
  }

  /** Working days, from the day of `at`: by default now if that is in view, else where the view's work starts. */
  days(count, at = null) {
    const [from, to] = this.range;
    at ??= this.now !== null && from <= this.now && this.now < to ? Math.max(this.now, this.start) : Math.max(from, this.start);
    const first = this.ruler.midnight(at);
    return [first, this.afterWorkingDays(first, count)];
  }

  /** The midnight that lies so many working days after another, or before it if `count` is negative. */
  afterWorkingDays(midnight, count) {
    for (let left = Math.abs(count); left > 0; ) {
      const next = this.ruler.midnight(midnight, Math.sign(count));
      if (!this.closed.foldOver(Math.min(midnight, next), Math.max(midnight, next))) left -= 1;
      midnight = next;
    }
    return midnight;
  }

  /** A view of whole days moves by as many, and one of less than a week passes over closed days. */
  moved(direction) {
    const [from, to] = this.range.map(this.axis.place);
    if (!this.ruler.zone || this.range.some((edge) => edge !== this.ruler.midnight(edge))) {
      return [from, to].map((edge) => this.axis.time(edge + (direction * (to - from)) / 2));
    }
    const days = Math.round((this.range[1] - this.range[0]) / GanttRuler.DAY);
    if (days >= 7) return this.range.map((edge) => this.ruler.midnight(edge, direction * days));
    let count = 1;
    while (this.afterWorkingDays(this.range[0], count + 1) <= this.range[1]) count += 1;
    const edge = this.range[direction > 0 ? 1 : 0];
    return [edge, this.afterWorkingDays(edge, direction * count)].sort((a, b) => a - b);
  }

  zoomed(factor) {
    const [from, to, first, last] = [...this.range, ...this.whole].map(this.axis.place);
    const half = Math.min(Math.max((to - from) * factor, GanttBoard.NARROWEST), Math.max(4 * (last - first), to - from)) / 2;
    return [(from + to) / 2 - half, (from + to) / 2 + half].map(this.axis.time);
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

  /** Highlight an order that may lie outside the window that a large chart holds. */
  async find(order) {
    await Promise.all(this.charts.map((chart) => chart.find(order)));
    const isKnown = Boolean(this.spanOf(order));
    this.finder.setCustomValidity(isKnown ? "" : "This schedule has no such order.");
    if (isKnown) return this.select(order);
    this.finder.reportValidity();
    return this.show(this.range);
  }

  /** Dim all but the operations that have moved. */
  highlightMoved(isOn) {
    this.onlyMoved = isOn;
    this.show(this.range);
  }

  startingAt(at) {
    const [from, to, place] = [...this.range, at].map(this.axis.place);
    return [place - (to - from) / 10, place + (9 * (to - from)) / 10].map(this.axis.time);
  }

  follow(at) {
    this.cursor = at;
    if (at < this.range[0] || at > this.range[1]) this.show(this.startingAt(at));
    else this.charts.forEach((chart) => chart.placeCursor(at, this.range, this.axis));
  }

  drawRuler(range) {
    return this.ruler.draw(range, this.pixels, this.now, this.axis);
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
    await Promise.all(this.charts.map((chart) => chart.draw(range, this.axis, marks, this.order, this.onlyMoved)));
    if (this.cursor !== null) this.charts.forEach((chart) => chart.placeCursor(this.cursor, range, this.axis));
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

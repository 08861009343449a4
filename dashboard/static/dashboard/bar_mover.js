/* Lets a planner take a bar of a Gantt chart and put it elsewhere, with the pointer or the keyboard.
 *
 * It draws on a layer over the chart, so moving redraws nothing. `drop(operation, machine, start)` is called when a bar
 * is put down in a new place, and `say(text)` tells what is in hand.
 */
"use strict";

window.BarMover = class {
  static DRAG_PIXELS = 4;
  static MAGNET_PIXELS = 5;
  static STEPS = [1, 5, 15, 60, 300, 900, 1800, 3600, 4 * 3600];
  static ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

  constructor(board, { drop, say }) {
    Object.assign(this, { board, drop, say });
    this.chart = board.charts[0];
    this.element = this.chart.element;
    this.focused = null; // The key of the operation that the keyboard is on.
    this.held = null; // { operation, machine, start }, while a bar is in hand.
    this.layer = board.make("div", { className: "board-layer" });
    this.element.append(this.layer);
    Object.assign(this.element, { tabIndex: 0, role: "application", ariaLabel: "Planning board" });
    this.element.setAttribute("aria-describedby", "board-help");
    this.element.addEventListener("pointerdown", (event) => this.press(event), { capture: true });
    this.element.addEventListener("pointermove", (event) => this.hover(event));
    this.element.addEventListener("keydown", (event) => this.type(event));
    this.element.addEventListener("blur", () => this.isBusy || this.letGo());
    board.element.addEventListener("gantt:drawn", () => this.draw());
  }

  get operations() {
    return this.chart.meta.operations;
  }

  get isBusy() {
    return this.element.ariaBusy === "true";
  }

  /** The plot's place in the chart, and how many pixels a second of open time and a line take. */
  get frame() {
    const { margin, height, yaxis } = this.chart.figure.layout;
    const [from, to] = this.board.range.map(this.board.axis.place);
    const tall = height - margin.t - margin.b;
    const perLine = tall / (yaxis.range[0] - yaxis.range[1]);
    return { left: margin.l, top: margin.t, wide: this.chart.pixels, tall, from, perSecond: this.chart.pixels / (to - from), perLine };
  }

  /** The time and the line under the pointer. */
  locate({ clientX, clientY }) {
    const box = this.element.getBoundingClientRect();
    const { left, top, from, perSecond, perLine } = this.frame;
    const place = from + (clientX - box.left - left) / perSecond;
    return { place, time: this.board.axis.time(place), line: (clientY - box.top - top) / perLine - 0.5 };
  }

  operationAt({ time, line }) {
    if (time < this.board.range[0]) return undefined;
    const onLine = this.operations.filter((each) => Math.abs(each.line - line) <= 0.4 * each.height);
    const slack = 1.5 / this.frame.perSecond;
    return [0, slack].map((reach) => onLine.find(({ start, end }) => start - reach <= time && time <= end + reach)).find(Boolean);
  }

  machineAt(line) {
    return this.chart.meta.bands.find(([, first, lines]) => first - 0.5 <= line && line < first + lines - 0.5)?.[0];
  }

  /** The shortest round length of time that is a whole number of ticks and at least so many pixels wide. */
  step(pixels) {
    const { tick } = this.chart.meta;
    const least = pixels / this.frame.perSecond;
    return BarMover.STEPS.find((seconds) => seconds >= least && seconds % tick === 0) ?? Math.ceil(least / tick) * tick;
  }

  /** The nearest edge of a bar or of closed time on that machine if one is close, else a round time. */
  snapped(time, machine, operation) {
    const neighbours = this.operations.filter((each) => each.machine === machine && each !== operation);
    const edges = [operation.start, ...this.openings(machine), ...neighbours.flatMap(({ start, end }) => [start, end])];
    const reach = BarMover.MAGNET_PIXELS / this.frame.perSecond;
    const distance = (edge) => Math.abs(this.board.axis.place(edge) - this.board.axis.place(time));
    const [nearest] = edges.filter((edge) => distance(edge) <= reach).sort((a, b) => distance(a) - distance(b));
    const step = this.step(2);
    return nearest ?? Math.round(time / step) * step;
  }

  /** The spans for which a machine is closed or down. */
  closed(machine) {
    const [, line] = this.chart.meta.bands.find(([name]) => name === machine);
    const trace = this.chart.figure.data.find(({ meta }) => meta === "closed");
    const covers = (k) => Math.abs(trace.y[k] - line) <= (trace.width[k] ?? trace.width) / 2;
    return trace?.base.map((start, k) => [start, start + trace.x[k]]).filter((_, k) => covers(k)) ?? [];
  }

  openings(machine) {
    return this.closed(machine).map(([, end]) => end);
  }

  hover(event) {
    if (!this.held) this.element.classList.toggle("can-grab", this.operationAt(this.locate(event))?.machines.length > 0);
  }

  /** On a touch screen a drag scrolls the page, and an order's panel has the form for moving. */
  press(event) {
    const grip = this.locate(event);
    const operation = this.operationAt(grip);
    if (event.button !== 0 || event.pointerType === "touch" || this.isBusy || !operation?.machines.length) return;
    event.preventDefault(); // Plotly then hears of no mouse button, and does not pan.
    this.element.focus({ preventScroll: true, focusVisible: false });
    this.element.setPointerCapture(event.pointerId);
    const drag = new AbortController();
    const listen = (type, listener) => this.element.addEventListener(type, listener, { signal: drag.signal });
    let hasMoved = false;
    listen("pointermove", (moved) => {
      const distance = Math.hypot(moved.clientX - event.clientX, moved.clientY - event.clientY);
      if (hasMoved ? !this.held : distance < BarMover.DRAG_PIXELS) return;
      hasMoved = true;
      const { place, line } = this.locate(moved);
      const { axis } = this.board;
      const machine = this.machineAt(line) ?? this.held?.machine ?? operation.machine;
      this.hold(operation, machine, this.snapped(axis.time(axis.place(operation.start) + place - grip.place), machine, operation));
    });
    listen("pointerup", () => {
      drag.abort();
      if (hasMoved) this.putDown();
      else this.board.select(operation.order === this.board.order ? null : operation.order);
    });
    listen("pointercancel", () => {
      drag.abort();
      this.letGo();
    });
  }

  type(event) {
    const arrow = BarMover.ARROWS[event.key];
    const isChoice = event.key === "Enter" || event.key === " ";
    if (this.isBusy || event.ctrlKey || event.altKey || event.metaKey) return;
    if (event.key === "Escape") this.letGo();
    if (!arrow && !isChoice) return;
    event.preventDefault();
    const operation = this.operations.find(({ key }) => key === this.focused);
    if (this.held) return arrow ? this.nudge(...arrow, event.shiftKey) : this.putDown();
    if (!operation) return this.focusOn(this.firstInView());
    if (arrow) return this.focusOn(this.neighbour(operation, ...arrow) ?? operation);
    if (operation.machines.length) this.hold(operation, operation.machine, operation.start);
    else this.say(`${this.name(operation)} has begun, so it cannot be moved.`);
  }

  /** Of the highlighted order, if there is one. */
  firstInView() {
    const { order, range } = this.board;
    const shown = this.operations.filter((each) => each.end > range[0] && (order === null || each.order === order));
    return shown.sort((a, b) => a.start - b.start || a.line - b.line)[0];
  }

  neighbour(from, right, down) {
    const ahead = (each) => right * (each.start - from.start) + down * (each.line - from.line);
    const aside = (each) => Math.abs(right ? each.line - from.line : each.start - from.start);
    const candidates = this.operations.filter((each) => ahead(each) > 0 && (down || each.machine === from.machine));
    return candidates.sort((a, b) => ahead(a) - ahead(b) || aside(a) - aside(b))[0];
  }

  focusOn(operation) {
    if (!operation) return;
    this.focused = operation.key;
    this.say(`${this.name(operation)}, on ${operation.machine} at ${this.words(operation.start)}`);
    this.reveal(operation.start);
  }

  /** A step in time passes over closed hours. */
  nudge(right, down, isLarge) {
    const { operation, machine, start } = this.held;
    const machines = this.chart.meta.bands.map(([name]) => name).filter((name) => operation.machines.includes(name));
    const target = machines[machines.indexOf(machine) + down] ?? machine;
    const step = this.step(4) * (isLarge ? 4 : 1);
    let time = right ? (Math.round(start / step) + right) * step : start;
    const closed = right && this.closed(target).find(([from, to]) => from <= time && time < to);
    if (closed) time = right > 0 ? closed[1] : closed[0] - step;
    this.hold(operation, target, time);
    this.reveal(time);
  }

  reveal(time) {
    const [from, to] = this.board.range;
    if (time < from || time >= to) this.board.show(this.board.startingAt(time));
    this.draw();
    this.layer.lastElementChild?.scrollIntoView({ block: "nearest" });
  }

  hold(operation, machine, start) {
    this.held = { operation, machine, start };
    const canDo = operation.machines.includes(machine);
    this.say(canDo ? `Move ${this.name(operation)} to ${machine} at ${this.words(start)}` : `${machine} cannot do this step`);
    this.draw();
  }

  async putDown() {
    if (!this.held) return;
    const { operation, machine, start } = this.held;
    if (machine === operation.machine && start === operation.start) return this.letGo();
    this.element.ariaBusy = "true";
    try {
      await this.drop(operation, machine, start);
    } finally {
      this.element.ariaBusy = "false";
      this.held = null;
      this.draw();
    }
  }

  letGo() {
    if (!this.held) this.focused = null;
    this.held = null;
    this.say("");
    this.draw();
  }

  name({ order, lot, step }) {
    return `${order}, lot ${lot + 1}, step ${step}`;
  }

  words(time) {
    const second = this.chart.meta.tick % 60 ? "2-digit" : undefined;
    return this.board.ruler.words(time, { weekday: "short", day: "numeric", month: "short", hour: "2-digit", minute: "2-digit", second });
  }

  draw() {
    const { left, top, wide, tall, from, perSecond, perLine } = this.frame;
    const pixels = (sizes) => Object.fromEntries(Object.entries(sizes).map(([name, size]) => [name, `${size}px`]));
    const box = (className, line, height, times = {}) => {
      const element = this.board.make("div", { className });
      Object.assign(element.style, pixels({ top: (line + 0.5 - height / 2) * perLine, height: height * perLine, ...times }));
      return element;
    };
    const { place } = this.board.axis;
    const during = (start, length) => ({ left: (place(start) - from) * perSecond, width: length * perSecond });
    const boxes = [];
    const focused = this.held?.operation ?? this.operations.find(({ key }) => key === this.focused);
    if (focused) boxes.push(box("board-focus", focused.line, 0.74 * focused.height, during(focused.start, place(focused.end) - place(focused.start))));
    if (this.held) {
      const { operation, machine, start } = this.held;
      const rows = this.chart.meta.bands.map(([name, first, lines]) => ({ name, lines, middle: first + (lines - 1) / 2 }));
      boxes.unshift(...rows.map(({ name, middle, lines }) => box(operation.machines.includes(name) ? "board-allowed" : "board-barred", middle, lines)));
      const line = machine === operation.machine ? operation.line : rows.find(({ name }) => name === machine).middle;
      boxes.push(box("board-ghost", line, 0.74, during(start, operation.work)));
    }
    Object.assign(this.layer.style, pixels({ left, top, width: wide, height: tall }));
    this.layer.replaceChildren(...boxes);
    this.element.classList.toggle("is-moving", this.held !== null);
  }
};

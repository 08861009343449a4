// A Petri net as an SVG picture, which shows a marking and the firing that led to it.
"use strict";

window.NetDrawing = class {
  static SMALLEST_SCALE = 0.72;
  static LARGEST_FIT = 1.3;

  /** Lay the net out and put it into `frame`. */
  static async of(frame, { dot, machine_arcs, initial }) {
    const drawing = new NetDrawing(frame, (await Viz.instance()).renderSVGElement(dot));
    machine_arcs.forEach(([tail, head]) => drawing.addArc(tail, head));
    Object.keys(initial).forEach((place) => drawing.addCounter(place));
    drawing.fit();
    return drawing;
  }

  constructor(frame, svg) {
    Object.assign(this, { frame, svg, counters: {} });
    svg.querySelectorAll("g > title").forEach((title) => title.remove());
    svg.removeAttribute("height");
    frame.replaceChildren(svg);
  }

  make(tag, attributes) {
    const element = document.createElementNS(this.svg.namespaceURI, tag);
    Object.entries(attributes).forEach(([name, value]) => element.setAttribute(name, value));
    return element;
  }

  shape(id) {
    const element = this.svg.querySelector(`#${id} :is(ellipse, polygon)`);
    const { x, y, width, height } = element.getBBox();
    return { element, x: x + width / 2, y: y + height / 2, radius: height / 2 };
  }

  /** A straight arrow, behind the nodes. */
  addArc(tail, head) {
    const [from, to] = [this.shape(tail), this.shape(head)];
    const tip = Math.hypot(to.x - from.x, to.y - from.y) - to.radius;
    const degrees = (Math.atan2(to.y - from.y, to.x - from.x) * 180) / Math.PI;
    const arc = this.make("path", {
      class: `machine-arc of-${tail} of-${head}`,
      d: `M0 0H${tip}l-6 -2.2v4.4l6 -2.2`,
      transform: `translate(${from.x} ${from.y}) rotate(${degrees})`,
    });
    this.svg.querySelector(".node").before(arc);
  }

  addCounter(place) {
    const { element, x, y } = this.shape(`p${place}`);
    element.after((this.counters[place] = this.make("text", { class: "tokens", x, y })));
  }

  /** Show the whole net, unless that makes its words too small to read. */
  fit() {
    const { width, height } = this.svg.viewBox.baseVal;
    const room = [this.frame.clientWidth - 20, parseFloat(getComputedStyle(this.frame).maxHeight) - 20];
    const scale = Math.min(room[0] / width, room[1] / height, NetDrawing.LARGEST_FIT);
    this.svg.setAttribute("width", width * Math.max(scale, NetDrawing.SMALLEST_SCALE));
  }

  zoom(factor) {
    const pixels = this.svg.getAttribute("width") * factor;
    this.svg.setAttribute("width", Math.min(Math.max(pixels, 200), 3 * this.svg.viewBox.baseVal.width));
  }

  show(marking, firing) {
    const changed = new Set(firing?.changes.map(([place]) => String(place)));
    for (const [place, counter] of Object.entries(this.counters)) {
      counter.textContent = marking[place] === 1 ? "●" : marking[place] || "";
      counter.closest(".node").classList.toggle("changed", changed.has(place));
    }
    this.svg.querySelectorAll(".fired").forEach((part) => part.classList.remove("fired"));
    const transition = this.svg.querySelector(`#t${firing?.transition}`);
    if (!transition) return;
    [transition, ...this.svg.querySelectorAll(`.of-${transition.id}`)].forEach((part) => part.classList.add("fired"));
    this.reveal(transition);
  }

  /** Scroll the drawing, but not the page, to a node that is out of sight. */
  reveal(node) {
    const [box, frame] = [node.getBoundingClientRect(), this.frame.getBoundingClientRect()];
    const shift = (low, high, size) =>
      box[low] < frame[low] + 30 || box[high] > frame[high] - 30 ? box[low] - frame[low] - frame[size] / 2 : 0;
    this.frame.scrollBy(shift("left", "right", "width"), shift("top", "bottom", "height"));
  }
};

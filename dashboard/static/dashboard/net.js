// A run's Petri net, and the token game that steps through its firings. The drawing has `data-drawn` once it is there.
"use strict";

class TokenGame {
  static PAUSE_MS = 700;
  static SMALLEST_SCALE = 0.7;

  constructor(drawing, controls, game) {
    Object.assign(this, { drawing, controls, game });
    this.slider = controls.querySelector("input");
    this.tokens = { ...game.initial };
    this.fired = 0;
    this.timer = null;
  }

  async start() {
    this.svg = (await Viz.instance()).renderSVGElement(this.game.dot);
    this.svg.querySelectorAll("g > title").forEach((title) => title.remove());
    this.svg.removeAttribute("height");
    this.drawing.replaceChildren(this.svg);
    const { width } = this.svg.viewBox.baseVal;
    this.resize(Math.min(Math.max(this.drawing.clientWidth - 16, width * TokenGame.SMALLEST_SCALE), width * 1.3));
    this.counters = Object.fromEntries(Object.keys(this.tokens).map((place) => [place, this.counter(place)]));
    this.listen();
    this.goTo(0);
    this.drawing.dataset.drawn = "";
  }

  resize(pixels) {
    this.svg.setAttribute("width", Math.min(Math.max(pixels, 200), 3 * this.svg.viewBox.baseVal.width));
  }

  /** The text in a place that shows its tokens. */
  counter(place) {
    const circle = this.svg.querySelector(`#p${place} ellipse`);
    const text = document.createElementNS(this.svg.namespaceURI, "text");
    text.setAttribute("class", "tokens");
    text.setAttribute("x", circle.getAttribute("cx"));
    text.setAttribute("y", circle.getAttribute("cy"));
    circle.after(text);
    return text;
  }

  listen() {
    this.slider?.addEventListener("input", () => this.goTo(this.slider.valueAsNumber));
    this.controls.addEventListener("click", ({ target }) => {
      const { step, zoom, play } = target.closest("button")?.dataset ?? {};
      if (zoom) this.resize(this.svg.getBoundingClientRect().width * zoom);
      if (play !== undefined) this.play(this.timer === null);
      if (step) {
        this.play(false);
        this.goTo(this.fired + Number(step));
      }
    });
  }

  play(on) {
    const last = this.game.firings.length;
    clearInterval(this.timer);
    if (on && this.fired === last) this.goTo(0);
    const advance = () => (this.fired < last ? this.goTo(this.fired + 1) : this.play(false));
    this.timer = on ? setInterval(advance, TokenGame.PAUSE_MS) : null;
    const button = this.controls.querySelector("[data-play]");
    button.setAttribute("aria-pressed", on);
    button.classList.toggle("active", on);
  }

  /** Fire or take back transitions until `count` have fired. */
  goTo(count) {
    const { firings } = this.game;
    const apply = ({ changes }, sign) => changes.forEach(([place, tokens]) => (this.tokens[place] += sign * tokens));
    while (this.fired < Math.min(count, firings.length)) apply(firings[this.fired++], 1);
    while (this.fired > Math.max(count, 0)) apply(firings[--this.fired], -1);
    this.showMarking(firings[this.fired - 1]);
    if (this.slider) this.tell(firings[this.fired - 1]);
  }

  showMarking(firing) {
    for (const [place, counter] of Object.entries(this.counters)) {
      const tokens = this.tokens[place];
      counter.textContent = tokens === 1 ? "●" : tokens || "";
      counter.closest(".node").classList.toggle("changed", firing?.changes.some(([at]) => at === Number(place)) ?? false);
    }
    this.svg.querySelector(".fired")?.classList.remove("fired");
    const transition = this.svg.querySelector(`#t${firing?.transition}`);
    transition?.classList.add("fired");
    if (transition) this.reveal(transition);
  }

  /** Scroll the drawing, but not the page, to a node that is out of sight. */
  reveal(node) {
    const [box, frame] = [node.getBoundingClientRect(), this.drawing.getBoundingClientRect()];
    const shift = (low, high, size) =>
      box[low] < frame[low] + 30 || box[high] > frame[high] - 30 ? box[low] - frame[low] - frame[size] / 2 : 0;
    this.drawing.scrollBy(shift("left", "right", "width"), shift("top", "bottom", "height"));
  }

  tell(firing) {
    const text = firing?.text ?? "Before the first firing";
    this.slider.value = this.fired;
    this.slider.setAttribute("aria-valuetext", text);
    this.controls.querySelector("output").textContent = `${this.fired} of ${this.game.firings.length} · ${text}`;
    const detail = { at: firing?.at ?? this.game.start };
    document.querySelector(".gantt")?.dispatchEvent(new CustomEvent("gantt:cursor", { detail }));
  }
}

{
  const [drawing, controls, data] = ["net", "token-game", "net-game"].map((id) => document.getElementById(id));
  new TokenGame(drawing, controls, JSON.parse(data.textContent)).start().catch((error) => {
    drawing.replaceChildren("This browser could not draw the net.");
    throw error;
  });
}

// Steps through a run's firings on its net, and moves a line on its Gantt chart. The net has `data-drawn` once ready.
"use strict";

class TokenGame {
  static PAUSE_MS = 700;

  constructor(drawing, controls, { initial, start, firings }) {
    Object.assign(this, { drawing, controls, start, firings, marking: { ...initial }, fired: 0, timer: null });
    this.slider = controls.querySelector("input");
    this.slider?.addEventListener("input", () => this.goTo(this.slider.valueAsNumber));
    controls.addEventListener("click", ({ target }) => this.press(target.closest("button")?.dataset ?? {}));
    this.goTo(0);
  }

  press({ step, zoom, play }) {
    if (zoom) this.drawing.zoom(Number(zoom));
    if (play !== undefined) this.play(this.timer === null);
    if (step) {
      this.play(false);
      this.goTo(this.fired + Number(step));
    }
  }

  play(on) {
    const last = this.firings.length;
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
    const { firings, marking } = this;
    const apply = ({ changes }, sign) => changes.forEach(([place, tokens]) => (marking[place] += sign * tokens));
    while (this.fired < Math.min(count, firings.length)) apply(firings[this.fired++], 1);
    while (this.fired > Math.max(count, 0)) apply(firings[--this.fired], -1);
    this.drawing.show(marking, firings[this.fired - 1]);
    if (this.slider) this.tell(firings[this.fired - 1]);
  }

  tell(firing) {
    const text = firing?.text ?? "Before the first firing";
    this.slider.value = this.fired;
    this.slider.setAttribute("aria-valuetext", text);
    this.controls.querySelector("output").textContent = `${this.fired} of ${this.firings.length} · ${text}`;
    const detail = { at: firing?.at ?? this.start };
    document.querySelector(".gantt")?.dispatchEvent(new CustomEvent("gantt:cursor", { detail }));
  }
}

(async () => {
  const [frame, controls, data] = ["net", "token-game", "net-game"].map((id) => document.getElementById(id));
  const game = JSON.parse(data.textContent);
  try {
    new TokenGame(await NetDrawing.of(frame, game), controls, game);
    frame.dataset.drawn = "";
  } catch (error) {
    frame.replaceChildren("This browser could not draw the net.");
    throw error;
  }
})();

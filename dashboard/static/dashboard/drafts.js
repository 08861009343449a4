/* Sends a moved bar to the server, and shows the draft that comes of it without leaving the page.
 *
 * Each draft is a run with an address of its own, so undoing is only showing the run before. The parts of a run's page
 * that differ between runs have `data-of-run`.
 */
"use strict";

class Drafts {
  static POLL_MS = 40;
  static READING_MS = 12_000;
  /** In these, Ctrl+Z undoes typing. */
  static TAKES_TEXT = "input:not([type=checkbox], [type=radio], [type=button], [type=submit]), textarea, select";

  constructor(board) {
    this.board = board;
    this.status = document.getElementById("board-status");
    this.isRunPage = document.getElementById("run-changes") !== null;
    this.mover = new BarMover(board, { drop: (...place) => this.move(...place), say: (text) => this.say(text) });
    const figure = board.charts[0].element.dataset.figure;
    history.replaceState({ figure }, "");
    addEventListener("popstate", ({ state }) => state?.figure && this.guarded(() => this.show(location.pathname, state.figure)));
    document.addEventListener("click", (event) => event.target.closest("[data-undo]") && this.undo(event));
    document.addEventListener("keydown", (event) => {
      const isUndo = (event.ctrlKey || event.metaKey) && event.key === "z";
      if (isUndo && !event.target.matches(Drafts.TAKES_TEXT)) this.undo(event);
    });
  }

  say(text, isRefusal = false) {
    this.status.textContent = text;
    this.status.classList.remove("visually-hidden");
    this.status.classList.toggle("refused", isRefusal);
  }

  /** Say how a move ended, for as long as it takes to read. */
  tell(text, isRefusal = false) {
    this.say(text, isRefusal);
    setTimeout(() => this.status.textContent === text && this.say(""), Drafts.READING_MS);
  }

  async guarded(work) {
    try {
      await work();
    } catch (error) {
      this.say("Petrishop did not answer, so the chart may be out of date. Reload the page.", true);
      throw error;
    }
  }

  async ask(address, options = {}) {
    const answer = await fetch(address, { ...options, headers: { Accept: "application/json" } });
    if (!answer.ok) throw new Error(`${address} answered ${answer.status}.`);
    return answer.json();
  }

  move(operation, machine, start) {
    const form = document.getElementById("move-form");
    const body = new URLSearchParams(new FormData(form));
    body.set("key", operation.key);
    body.set("machine", machine);
    body.set("start", new Date(start * 1000).toISOString());
    this.say("Making way…");
    return this.guarded(async () => {
      let state = await this.ask(form.action, { method: "POST", body });
      while (state.wait) {
        await new Promise((resolve) => setTimeout(resolve, Drafts.POLL_MS));
        state = await this.ask(state.wait);
      }
      if (state.error) this.tell(state.error, true);
      else if (state.figure && this.isRunPage) await this.goTo(state.page, state.figure);
      else location.assign(`${state.page}#view=${this.board.range}`);
    });
  }

  undo(event) {
    const link = document.querySelector("[data-undo]");
    if (!link || this.mover.isBusy) return;
    event.preventDefault();
    this.guarded(() => this.goTo(link.pathname, link.dataset.undo));
  }

  goTo(page, figure) {
    history.pushState({ figure }, "", page);
    return this.show(page, figure);
  }

  async show(page, figure) {
    const element = this.board.element;
    const top = element.getBoundingClientRect().top;
    this.board.onlyMoved = false;
    const [html] = await Promise.all([fetch(page).then((answer) => answer.text()), this.board.replace(figure)]);
    const next = new DOMParser().parseFromString(html, "text/html");
    if (!next.getElementById("run-changes")) return location.reload();
    document.title = next.title;
    for (const part of document.querySelectorAll("#page-header, [data-of-run]")) part.replaceWith(next.getElementById(part.id));
    if (scrollY > 0) scrollBy({ top: element.getBoundingClientRect().top - top, behavior: "instant" });
    showOrder(this.board.order);
    const outcome = document.querySelector(".revision p");
    this.tell(outcome?.innerText ?? "");
    // Where the page itself shows the outcome, only a screen reader needs it repeated.
    this.status.classList.toggle("visually-hidden", outcome?.getBoundingClientRect().top >= 0);
  }
}

if (document.getElementById("move-form")) document.querySelector(".gantt").board.then((board) => new Drafts(board));

/* The time axis of a Gantt chart.
 *
 * Positions are ticks or, when the chart has a time zone, seconds since 1970. Plotly's own date axis knows no zones,
 * so on it a bar across the night when the clocks go back would end before it starts. Here bars keep their true
 * length and only the marks follow the wall clock: that night has two marks for 02:00.
 */
window.GanttRuler = class {
  static HOUR = 3600;
  static DAY = 86400;
  static FIRST_MONDAY = 4 * 86400;
  static LETTER_PIXELS = 7.2;
  static LABEL_PIXELS = 38;
  static STEPS = [1, 5, 15, 60, 300, 900, 1800, 3600, 7200, 10800, 21600, 43200];

  constructor(zone) {
    this.zone = zone;
    this.element = Object.assign(document.createElement("div"), { className: "gantt-ruler" });
    const fields = { year: "numeric", month: "numeric", day: "numeric", hour: "numeric", minute: "numeric" };
    this.format = zone && new Intl.DateTimeFormat("en-US", { ...fields, hourCycle: "h23", timeZone: zone });
  }

  /** Seconds by which the plant's clocks are ahead of UTC at an instant. */
  offset(instant) {
    const minute = Math.floor(instant / 60) * 60;
    const part = Object.fromEntries(this.format.formatToParts(minute * 1000).map((p) => [p.type, Number(p.value)]));
    return Date.UTC(part.year, part.month - 1, part.day, part.hour, part.minute) / 1000 - minute;
  }

  /** The instants at which the clocks show this time: none or two on the nights when they change. */
  instants(wall) {
    const guesses = [-1, 1].map((side) => wall - this.offset(wall + side * GanttRuler.DAY));
    return [...new Set(guesses)].filter((instant) => instant + this.offset(instant) === wall);
  }

  /** The start of the plant's day that lies some days from the one holding an instant. */
  midnight(instant, days = 0) {
    const { DAY } = GanttRuler;
    const wall = (Math.floor((instant + this.offset(instant)) / DAY) + days) * DAY;
    return this.instants(wall)[0] ?? wall - this.offset(wall - DAY);
  }

  words(instant, fields) {
    const wall = new Date((instant + this.offset(instant)) * 1000);
    return wall.toLocaleString("en-GB", { ...fields, timeZone: "UTC" }).replace(",", "");
  }

  /** Marks for a view: `major` ones head the ruler's upper line and `minor` ones its lower line. */
  marks([from, to], pixels, axis) {
    const perPixel = (axis.place(to) - axis.place(from)) / pixels;
    if (!this.zone) return { major: [], minor: this.tickMarks(from, to, perPixel * 70) };
    const step = GanttRuler.STEPS.find((seconds) => seconds >= perPixel * 44);
    const hours = step ? this.hourMarks(from, to, step, axis) : [];
    const hasRoom = ({ at }, k) => !hours[k + 1] || axis.place(hours[k + 1].at) - axis.place(at) >= perPixel * GanttRuler.LABEL_PIXELS;
    return { major: this.dayMarks(from, to, pixels, axis), minor: hours.filter(hasRoom) };
  }

  tickMarks(from, to, least) {
    const power = 10 ** Math.max(0, Math.floor(Math.log10(least)));
    const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= least);
    const first = Math.max(0, Math.ceil(from / step));
    const count = Math.max(0, Math.floor(to / step) - first + 1);
    return Array.from({ length: count }, (_, k) => ({ at: (first + k) * step, text: String((first + k) * step) }));
  }

  /** A mark for each day that is not folded away, or for every so many weeks where days are too narrow. */
  dayMarks(from, to, pixels, axis) {
    const { DAY, FIRST_MONDAY } = GanttRuler;
    const wholeDays = ([start, end]) => Math.max(0, Math.floor((Math.min(end, to) - Math.max(start, from)) / DAY));
    const folded = axis.folds.reduce((sum, fold) => sum + wholeDays(fold), 0);
    const room = pixels / Math.max((to - from) / DAY - folded, 1);
    const days = room >= 44 ? 1 : 7 * Math.ceil((80 * (to - from)) / (7 * pixels * DAY));
    let fields = { weekday: "short", day: "numeric", month: days === 1 && room < 80 ? undefined : "short" };
    if (days > 28) fields = { month: "short", year: "numeric" };
    const today = Math.floor((from + this.offset(from) - FIRST_MONDAY) / DAY);
    const marks = [];
    for (let at = this.midnight(from, -(today % days)), next; at <= to; at = next) {
      next = this.midnight(at + DAY / 2, days);
      if (!axis.foldOver(at, next) || axis.foldOver(from, to)) marks.push({ at, text: this.words(at, fields) });
    }
    return marks;
  }

  hourMarks(from, to, step, axis) {
    const fields = { hour: "2-digit", minute: "2-digit", second: step < 60 ? "2-digit" : undefined };
    const offsets = [this.offset(from), this.offset(to)];
    const marks = [];
    const first = Math.floor((from + Math.min(...offsets)) / step) * step;
    const isFolded = (at) => axis.foldOver(at - 1, at + 1);
    for (let wall = first; wall <= to + Math.max(...offsets); wall += step) {
      for (const at of offsets.every((offset) => isFolded(wall - offset)) ? [] : this.instants(wall)) {
        if (from <= at && at <= to && !isFolded(at)) marks.push({ at, text: this.words(at, fields) });
      }
    }
    return marks.sort((a, b) => a.at - b.at);
  }

  /** As many whole words of a label as fit. */
  shortened(text, pixels) {
    const words = text.split(" ");
    while (words.length && words.join(" ").length * GanttRuler.LETTER_PIXELS > pixels) words.pop();
    return words.join(" ");
  }

  /** Draw the marks of a view, and return them for the chart's grid. */
  draw([from, to], pixels, now, axis) {
    const marks = this.marks([from, to], pixels, axis);
    const left = (at) => Math.max(0, ((axis.place(at) - axis.place(from)) / (axis.place(to) - axis.place(from))) * pixels);
    const folds = axis.folds.filter(([start, end]) => start < to && end > from && left(end) - left(start) >= 3);
    const label = (className, text, at, until = to) => {
      const room = left(Math.min(until, to)) - left(at);
      const span = Object.assign(document.createElement("span"), { className, textContent: this.shortened(text, room) });
      Object.assign(span.style, { left: `${left(at)}px`, [text ? "maxWidth" : "width"]: `${room}px` });
      return span;
    };
    const showsNow = now !== null && from <= now && now <= to;
    const isCovered = ({ at }) => showsNow && Math.abs(left(at) - left(now)) < GanttRuler.LABEL_PIXELS;
    this.element.classList.toggle("gantt-ruler-days", marks.major.length > 0);
    this.element.replaceChildren(
      ...folds.map(([start, end]) => label("gantt-fold", "", start, end)),
      ...marks.major.map((mark, k) => label("gantt-major", mark.text, mark.at, marks.major[k + 1]?.at)),
      ...marks.minor.map((mark) => label("gantt-minor", isCovered(mark) ? "" : mark.text, mark.at)),
      ...(showsNow ? [label("gantt-now", "Now", now)] : []),
    );
    return marks;
  }
};

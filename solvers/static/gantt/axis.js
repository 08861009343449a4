/* Where a time lies along a Gantt chart, once closed time is folded away.
 *
 * Each fold is a span of time, such as a night or a weekend, that is drawn as narrow as `FOLD` seconds of open time.
 * `place` gives a time's distance along the axis, and `time` is its inverse. Without folds both change nothing.
 */
window.GanttAxis = class {
  static FOLD = 2700;

  /** `folds` are sorted pairs of times that do not overlap. */
  constructor(folds = []) {
    this.folds = folds;
    this.times = folds.flat();
    let hidden = 0;
    this.places = folds.flatMap(([from, to]) => {
      const place = from - hidden;
      hidden += to - from - GanttAxis.FOLD;
      return [place, place + GanttAxis.FOLD];
    });
  }

  /** The spans that both lists have, where they are long enough to fold. */
  static shared(first, second) {
    const parts = first.flatMap(([a, b]) => second.filter(([c, d]) => c < b && a < d).map(([c, d]) => [Math.max(a, c), Math.min(b, d)]));
    return parts.filter(([from, to]) => to - from > GanttAxis.FOLD);
  }

  /** How many of the sorted values are at or below this one. */
  static rank(values, value) {
    let [low, high] = [0, values.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (values[middle] <= value) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  static carried(value, from, to) {
    const next = GanttAxis.rank(from, value);
    if (next === 0) return value;
    const slope = next % 2 ? (to[next] - to[next - 1]) / (from[next] - from[next - 1]) : 1;
    return to[next - 1] + (value - from[next - 1]) * slope;
  }

  place = (time) => GanttAxis.carried(time, this.times, this.places);

  time = (place) => GanttAxis.carried(place, this.places, this.times);

  /** The fold that holds all of this span, if one does. */
  foldOver(from, to) {
    const next = GanttAxis.rank(this.times, from);
    return next % 2 && to <= this.times[next] ? this.folds[next >> 1] : undefined;
  }
};

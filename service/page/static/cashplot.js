// The cash curve under the lanes, with today's, the stressed one and the floor.

import { s } from "./svg.js";

const HEIGHT = 230;
const compact = new Intl.NumberFormat(undefined, { notation: "compact", maximumSignificantDigits: 4 });

/** Floats will do for a drawing. */
const corners = (curve) => curve?.map(([time, cash]) => [Number(time), Number(cash)]);

export class CashPlot {
  constructor(plan, given) {
    this.plan = plan;
    this.curves = { given: corners(given?.curve), stressed: corners(plan.stress?.curve), cash: corners(plan.curve) };
    const amounts = Object.values(this.curves).flatMap((curve) => curve?.map(([, cash]) => cash) ?? []);
    const [low, high] = [amounts.reduce((one, other) => Math.min(one, other)), amounts.reduce((one, other) => Math.max(one, other))];
    const floor = plan.cash_floor === null ? NaN : Number(plan.cash_floor);
    // A floor far from the curve would flatten it.
    this.floor = floor > low - (high - low) && floor < high + (high - low) ? floor : null;
    const [bottom, top] = [Math.min(low, this.floor ?? low), Math.max(high, this.floor ?? high)];
    const margin = (top - bottom || 1) * 0.06;
    this.range = [bottom - margin, top + margin];
  }

  y(cash) {
    const [low, high] = this.range;
    return this.top + ((high - cash) / (high - low)) * HEIGHT;
  }

  cashAt(time) {
    return between(this.curves.cash, time, time).at(-1)?.[1] ?? this.curves.cash.at(-1)[1];
  }

  draw(axis, top) {
    this.top = top;
    const level = (kind, cash) => s("line", { class: kind, x1: axis.left, x2: axis.right, y1: this.y(cash), y2: this.y(cash) });
    const isNarrow = axis.left < 20;
    const ticks = roundAmounts(...this.range).map((cash) => [
      level(cash ? "grid" : "axis", cash),
      s("text", { class: "muted", x: isNarrow ? axis.left + 2 : axis.left - 8, y: this.y(cash) + (isNarrow ? -3 : 4), "text-anchor": isNarrow ? "start" : "end" }, compact.format(cash).replace("-", "−")),
    ]);
    const lines = Object.entries(this.curves).map(([kind, curve]) => curve && s("polyline", {
      class: kind,
      points: between(curve, axis.from, axis.to).map(([time, cash]) => `${axis.x(time).toFixed(1)},${this.y(cash).toFixed(1)}`).join(" "),
    }));
    const { minimum_at: at, minimum_cash: lowest } = this.plan;
    const low = axis.shows(at) && s("circle", { class: "low", cx: axis.x(at), cy: this.y(Number(lowest)), r: 4.5 });
    return { marks: [ticks, this.floor !== null && level("floor", this.floor), lines, low], bottom: top + HEIGHT };
  }
}

/** The part of a curve between two times, with a corner at each. */
function between(curve, from, to) {
  const part = [];
  curve.forEach(([time, cash], position) => {
    const [before, earlier] = curve[position - 1] ?? [time, cash];
    const at = (edge) => [edge, earlier + ((cash - earlier) * (edge - before)) / (time - before)];
    if (before < from && from < time) part.push(at(from));
    if (before < to && to < time) part.push(at(to));
    if (from <= time && time <= to) part.push([time, cash]);
  });
  return part;
}

function roundAmounts(low, high) {
  const rough = (high - low) / 5;
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= rough);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, count) => (first + count) * step + 0);
}

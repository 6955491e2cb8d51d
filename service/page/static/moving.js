// Moves an operation in the chart, by pointer or by keyboard.

import { fill, reporting } from "./dom.js";
import { barName, ghostOf } from "./lanes.js";
import { timeInWords } from "./timeaxis.js";

const DRAG_PIXELS = 4;
const MAGNET_PIXELS = 6;
const FINEST_GRID = 96;

/** `chart` is what `timeline` shares. `mover` has `lanesFor(bar)` and `move(bar, lane, start)`. */
export function makeMovable(chart, mover) {
  const { svg, axis, lanes, plan } = chart;
  const parts = Math.round(1 / plan.time_step);
  const grid = parts >= 1 && parts <= FINEST_GRID ? parts : 8;
  let held = null; // {bar, lane, start}, and for a pointer where it took hold.

  function hold(changes) {
    held = changes && { ...held, ...changes };
    fill(chart.ghost, held && ghostOf(axis, held.lane, held.start, held.bar.end - held.bar.start));
    chart.say(held ? `${barName(held.bar)} to ${held.lane.name}, ${timeInWords(plan, held.start)}. Enter puts it there, and Escape leaves it.` : "");
  }

  const drop = reporting(async () => {
    const { bar, lane, start } = held;
    if (lane === bar.lane && start === bar.start) return hold(null);
    held = null;
    chart.say("Working out what that costs…");
    await mover.move(bar, lane, start).finally(() => hold(null));
  });

  /** To the end of a neighbour if that is near, and else to the grid. */
  function snapped(time, lane, bar) {
    const ends = lane.bars.filter((other) => other !== bar).map((other) => other.end);
    return ends.find((end) => Math.abs(axis.x(end) - axis.x(time)) < MAGNET_PIXELS) ?? Math.max(0, Math.round(time * grid) / grid);
  }

  svg.addEventListener("pointerdown", (event) => {
    const bar = chart.barAt(event.target);
    if (bar && event.button === 0) held = { bar, lane: bar.lane, start: bar.start, grip: chart.pointOf(event) };
  });
  svg.addEventListener("pointermove", (event) => {
    if (!held?.grip) return;
    const { bar, grip } = held;
    const { x, y } = chart.pointOf(event);
    if (!held.isDragged && Math.hypot(x - grip.x, y - grip.y) < DRAG_PIXELS) return;
    svg.setPointerCapture(event.pointerId);
    const [lane] = mover.lanesFor(bar, lanes).toSorted((one, other) => Math.abs(one.y + 11 - y) - Math.abs(other.y + 11 - y));
    const isOnlyDown = Math.abs(x - grip.x) < DRAG_PIXELS;
    hold({ lane, isDragged: true, start: isOnlyDown ? bar.start : snapped(bar.start + axis.time(x) - axis.time(grip.x), lane, bar) });
  });
  svg.addEventListener("pointerup", () => held?.grip && (held.isDragged ? drop() : (held = null)));
  svg.addEventListener("pointercancel", () => hold(null));
  svg.addEventListener("focusout", () => held && !held.grip && !chart.isRedrawing && hold(null));

  svg.addEventListener("keydown", (event) => {
    const bar = chart.barAt(event.target);
    const sideways = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const upright = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (event.key === "Enter" || event.key === " ") {
      if (held) drop();
      else if (bar) hold({ bar, lane: bar.lane, start: bar.start });
    } else if (!held) {
      return;
    } else if (event.key === "Escape") {
      hold(null);
    } else if (sideways) {
      const step = event.shiftKey ? 1 : Math.ceil(grid / 8) / grid;
      const start = Math.max(0, Math.round((held.start + sideways * step) * grid) / grid);
      chart.bringIntoView(start);
      hold({ start });
    } else if (upright) {
      const able = mover.lanesFor(held.bar, lanes);
      hold({ lane: able[able.indexOf(held.lane) + upright] ?? held.lane });
    } else {
      return;
    }
    event.preventDefault();
    event.stopImmediatePropagation();
  });
  return () => Boolean(held?.isDragged);
}

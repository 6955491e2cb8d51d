// The Gantt chart: a lane for each machine, or one for a line, with a bar for each operation.

import { s, shortened, textWidth } from "./svg.js";
import { timeInWords, timeOf } from "./timeaxis.js";

const BAR_HEIGHT = 22;
const LANE_GAP = 10;
const TAG_HEIGHT = 14;
const MOST_LABELLED = 80;
const MOST_NAMED = 20;
const MOST_BARS = 4000;

/** Each lane is {id, name, down, bars}, and each bar {job, place, index, lane, start, end, setup}. */
export function lanesOf(plan, order) {
  const machines = order.machines ?? [{ id: "", name: "Line" }];
  const lanes = machines.map((machine) => ({
    id: String(machine.id),
    name: machine.name || String(machine.id),
    down: (machine.down ?? []).map((span) => [timeOf(plan, span.from), timeOf(plan, span.to, true)]),
    bars: [],
  }));
  const byId = new Map(lanes.map((lane) => [lane.id, lane]));
  plan.jobs.forEach((job, place) => (job.operations ?? [job]).forEach((step, index) => {
    const lane = byId.get(step.machine ?? "");
    lane.bars.push({ job, place, index, lane, start: step.start, end: step.end, setup: step.setup, name: job.operations && step.name });
  }));
  for (const lane of lanes) lane.bars.sort((one, other) => one.start - other.start);
  return lanes;
}

export const barName = (bar) => (bar.job.operations?.length > 1 ? `${bar.name || `Operation ${bar.index + 1}`} of ${bar.job.id}` : bar.job.id);

/** Sets each lane's `y`, and each shown bar's `element`. Returns the marks and where they end. */
export function drawLanes(lanes, plan, axis, top) {
  const shown = lanes.map((lane) => lane.bars.filter((bar) => axis.shows(bar.setup?.start ?? bar.start, bar.end)));
  const isCrowded = shown.flat().length > MOST_BARS;
  const { inside, tags } = placeLabels(isCrowded ? [] : shown.flat(), axis);
  const marks = [];
  let y = top;
  lanes.forEach((lane, position) => {
    const own = tags.get(lane) ?? [];
    y += LANE_GAP + own.length * TAG_HEIGHT;
    lane.y = y;
    for (const bar of lane.bars) bar.element = null;
    const rect = (kind, start, end) => s("rect", { class: kind, x: axis.within(start), y, width: Math.max(1, axis.within(end) - axis.within(start)), height: BAR_HEIGHT });
    const name = axis.left < 20
      ? s("text", { class: "lane-name", x: axis.right, y: y + BAR_HEIGHT + 9, "text-anchor": "end" }, shortened(lane.name, 200))
      : s("text", { class: "lane-name", x: axis.left - 8, y: y + 15, "text-anchor": "end" }, shortened(lane.name, axis.left - 14));
    marks.push(rect("lane", axis.from, axis.to), name, lane.down.filter((span) => axis.shows(...span)).map((span) => rect("down", ...span)));
    if (isCrowded) {
      const strokes = shown[position].map((bar) => `M${axis.within(bar.start)} ${y}H${axis.within(bar.end) + 0.3}v${BAR_HEIGHT}H${axis.within(bar.start)}z`);
      marks.push(s("path", { class: "bar", d: strokes.join("") }));
    }
    for (const bar of isCrowded ? [] : shown[position]) {
      const label = `${barName(bar)}, on ${lane.name}, from ${timeInWords(plan, bar.start)}`;
      bar.element = s("g", { class: "job", "data-job": String(bar.place), "data-operation": String(bar.index), role: "button", tabindex: "-1", "aria-label": label },
        bar.setup && rect("setup", bar.setup.start, bar.start),
        rect(bar.job.days_late > 0 ? "bar late" : `bar shade-${bar.place % 3}`, bar.start, bar.end),
        inside.has(bar) && s("text", { class: "on-bar", x: axis.within(bar.start) + 4, y: y + 15 }, inside.get(bar)));
      marks.push(bar.element);
    }
    const placed = own.flatMap((row, level) => row.map((tag) => ({ ...tag, y: y - 4 - level * TAG_HEIGHT })));
    marks.push(
      placed.map((tag) => s("line", { class: "leader", x1: tag.at, x2: tag.at, y1: y, y2: tag.y - 9 })),
      placed.map((tag) => s("text", { class: "tag", "data-job": String(tag.bar.place), x: tag.x + 3, y: tag.y }, tag.text)));
    y += BAR_HEIGHT;
  });
  return { marks, bottom: y + LANE_GAP };
}

/** A label goes inside its bar if it fits. Every other job gets one tag, in the lowest free row. */
function placeLabels(bars, axis) {
  const jobs = new Map(bars.map((bar) => [bar.job, []]));
  for (const bar of bars) jobs.get(bar.job).push(bar);
  const inside = new Map();
  const tags = new Map();
  for (const [job, own] of jobs) {
    const named = job.name ? `${job.id} ${job.name}` : job.id;
    for (const bar of own) {
      const room = axis.within(bar.end) - axis.within(bar.start) - 8;
      const text = [named, job.id].find((each) => room > 6 && textWidth(each) <= room);
      if (text) inside.set(bar, text);
    }
    if (jobs.size > MOST_LABELLED || own.some((bar) => inside.has(bar))) continue;
    const text = shortened(jobs.size <= MOST_NAMED && axis.left > 20 ? named : job.id, 180);
    const [best] = own.map((bar) => freePlace(bar, text, tags.get(bar.lane) ?? [], axis)).sort((one, other) => one.level - other.level);
    if (!tags.has(best.bar.lane)) tags.set(best.bar.lane, []);
    (tags.get(best.bar.lane)[best.level] ??= []).push(best);
  }
  return { inside, tags };
}

function freePlace(bar, text, rows, axis) {
  const at = axis.within(bar.start) + 0.5;
  const width = textWidth(text) + 8;
  const x = Math.min(at, axis.right - width);
  const level = rows.findIndex((row) => row.every((tag) => tag.x >= x + width || tag.x + tag.width <= x));
  return { bar, text, at, x, width, level: level < 0 ? rows.length : level };
}

export const ghostOf = (axis, lane, start, length) =>
  s("rect", { class: "ghost", x: axis.x(start), y: lane.y - 2, width: Math.max(3, axis.x(start + length) - axis.x(start)), height: BAR_HEIGHT + 4 });

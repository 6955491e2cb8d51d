// A plan's picture: the lanes over the cash curve, with zoom, a search, and a card for each job.

import { CashPlot } from "./cashplot.js";
import { button, fill, h, quiet, row } from "./dom.js";
import { counted } from "./format.js";
import { jobCard, jobMarks } from "./jobcard.js";
import { drawLanes, lanesOf } from "./lanes.js";
import { makeMovable } from "./moving.js";
import { s } from "./svg.js";
import { TimeAxis, drawAxis } from "./timeaxis.js";

const TOP = 22;
const NARROW = 560;
let lastView = {}; // So that a change opens where its plan was left.

/** `view` names the plans that share a zoom. `held` are bars to mark, and the last gets the focus. */
export function timeline({ plan, order, given, signal, mover, view, held = () => [] }) {
  const lanes = lanesOf(plan, order);
  const bars = lanes.flatMap((lane) => lane.bars);
  const workEnds = bars.reduce((last, bar) => Math.max(last, bar.end), 0);
  const [axis, plot] = [new TimeAxis(Math.max(plan.horizon, workEnds)), new CashPlot(plan, given)];
  if (view && lastView.view === view) axis.show(lastView.from, lastView.span);
  const [picture, pointed, ghost] = [s("g"), s("g", { class: "overlay" }), s("g", { class: "overlay" })];
  const svg = s("svg", { class: "timeline", role: "group", "aria-label": "The jobs in time, over the cash curve" }, picture, pointed, ghost);
  const tip = h("div", { class: "tip card", hidden: true });
  const figure = h("figure", {}, svg, tip);
  const said = h("p", { class: "quiet", role: "status" });
  const marked = held(bars);
  let [current, wanted, bottom, frame] = [marked.at(-1) ?? bars.find((bar) => bar.place === 0), null, 0, 0];

  const chart = {
    svg, axis, lanes, plan, ghost,
    say: (text) => fill(said, text),
    barAt(target) {
      const element = target.closest(".job");
      return element && bars.find((bar) => bar.element === element);
    },
    pointOf(event) {
      const box = svg.getBoundingClientRect();
      return { x: event.clientX - box.left, y: event.clientY - box.top };
    },
    bringIntoView(time) {
      if (axis.shows(time)) return;
      axis.show(time - axis.span / 2, axis.span);
      draw();
    },
  };

  function draw(width = figure.clientWidth) {
    const hadFocus = svg.contains(document.activeElement);
    Object.assign(axis, { left: width < NARROW ? 14 : 88, right: width - 8 });
    const gantt = drawLanes(lanes, plan, axis, TOP);
    const cash = plot.draw(axis, gantt.bottom + 6);
    bottom = cash.bottom;
    svg.setAttribute("viewBox", `0 0 ${width} ${bottom + 22}`);
    chart.isRedrawing = true;
    fill(picture, drawAxis(axis, plan, order.calendar, TOP, bottom), gantt.marks, cash.marks);
    for (const bar of marked) bar.element?.classList.add("held");
    const entry = current?.element ?? bars.find((bar) => bar.element)?.element;
    entry?.setAttribute("tabindex", 0);
    if (hadFocus) entry?.focus({ preventScroll: true });
    chart.isRedrawing = false;
    showMatches();
    Object.assign(position, { hidden: axis.span >= axis.end, max: axis.end - axis.span, value: axis.from });
    lastView = { view, from: axis.from, span: axis.span };
  }

  function change(action) {
    action();
    pointAt(null);
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => draw());
  }

  function showMatches() {
    for (const element of picture.querySelectorAll("[data-job]")) {
      element.classList.toggle("faded", Boolean(wanted) && !wanted.has(Number(element.dataset.job)));
    }
  }

  function pointAt(job, at) {
    for (const element of picture.querySelectorAll(".lit")) element.classList.remove("lit");
    fill(pointed, job && jobMarks(job, axis, plot, TOP, bottom));
    tip.hidden = !job;
    if (!job) return;
    for (const element of picture.querySelectorAll(`[data-job="${plan.jobs.indexOf(job)}"]`)) element.classList.add("lit");
    fill(tip, jobCard(plan, job));
    const onTheLeft = at.x + 24 + tip.offsetWidth > figure.clientWidth;
    tip.style.left = `${Math.max(0, onTheLeft ? at.x - 24 - tip.offsetWidth : at.x + 24)}px`;
    tip.style.top = `${at.y + 24}px`;
  }

  const isDragging = mover ? makeMovable(chart, mover) : () => false;
  for (const name of ["pointermove", "pointerdown"]) {
    svg.addEventListener(name, (event) => pointAt(!isDragging() && plan.jobs[event.target.closest("[data-job]")?.dataset.job], chart.pointOf(event)));
  }
  svg.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && pointAt(null));
  svg.addEventListener("focusout", () => pointAt(null));
  svg.addEventListener("focusin", (event) => {
    current = chart.barAt(event.target) ?? current;
    pointAt(current.job, { x: axis.within(current.end), y: current.lane.y + 8 });
  });
  svg.addEventListener("keydown", (event) => {
    const next = neighbour(current, lanes, event.key);
    if (event.key === "Escape") pointAt(null);
    if (!next) return;
    event.preventDefault();
    current.element?.setAttribute("tabindex", -1);
    current = next;
    chart.bringIntoView(next.start);
    next.element?.setAttribute("tabindex", 0);
    next.element?.focus();
  });
  svg.addEventListener("wheel", (event) => {
    if (event.ctrlKey || event.metaKey) change(() => axis.zoom(Math.exp(-Math.max(-50, Math.min(50, event.deltaY)) / 150), axis.time(chart.pointOf(event).x)));
    else if (Math.abs(event.deltaX) > Math.abs(event.deltaY)) change(() => axis.show(axis.time(axis.left + event.deltaX), axis.span));
    else return;
    event.preventDefault();
  }, { passive: false });

  function search(event) {
    const text = event.target.value.trim().toLowerCase();
    const found = plan.jobs.flatMap((job, place) => ([job.id, job.name, job.customer].some((each) => each?.toLowerCase().includes(text)) ? place : []));
    wanted = text ? new Set(found) : null;
    chart.say(text && `${counted(found.length, "job")} found.`);
    const only = text && found.length === 1 && plan.jobs[found[0]];
    if (!only) return showMatches();
    current = bars.find((bar) => bar.job === only);
    const span = Math.max((only.end - only.start) * 3, Math.min(axis.span, (workEnds * 30) / plan.jobs.length));
    change(() => axis.show((only.start + only.end - span) / 2, span));
  }

  const position = h("input", { type: "range", class: "position controls", step: "any", "aria-label": "The time shown", hidden: true, oninput: () => change(() => axis.show(Number(position.value), axis.span)) });
  const small = (text, label, action) => button(text, () => change(action), { class: "small", "aria-label": label });
  const sizes = new ResizeObserver(() => figure.clientWidth && figure.clientWidth !== axis.right + 8 && draw());
  sizes.observe(figure);
  signal.addEventListener("abort", () => sizes.disconnect());
  const element = h("div", { class: "stack" },
    h("div", { class: "row apart controls" },
      h("input", { type: "search", placeholder: "Find a job or a customer", "aria-label": "Find a job or a customer", oninput: search }),
      row(
        small("+", "Zoom in", () => axis.zoom(2, Math.min(axis.from + axis.span / 2, Math.max(axis.from, current?.start ?? 0)))),
        small("−", "Zoom out", () => axis.zoom(0.5)),
        workEnds < axis.end * 0.9 && small("The work", "Show the work", () => axis.show(0, workEnds * 1.02)),
        small("All", "Show all", () => axis.show(0, axis.end)))),
    figure, position, legend(plan, plot, lanes),
    mover && h("div", { class: "controls" }, said, quiet(`Drag ${plan.machines ? "an operation" : "a job"} to see what that costs. By keyboard: the arrows choose one, Enter lifts it, the arrows move it, and Enter puts it down.`)));
  element.focusHeld = () => {
    draw();
    marked.at(-1)?.element?.focus({ preventScroll: true });
  };
  return element;
}

function neighbour(bar, lanes, key) {
  const [along, across] = [{ ArrowLeft: -1, ArrowRight: 1 }[key], { ArrowUp: -1, ArrowDown: 1 }[key]];
  if (along) return bar.lane.bars[bar.lane.bars.indexOf(bar) + along] ?? bar;
  if (!across) return null;
  const busy = lanes.filter((lane) => lane.bars.length);
  const lane = busy[busy.indexOf(bar.lane) + across] ?? bar.lane;
  return lane.bars.toSorted((one, other) => Math.abs(one.start - bar.start) - Math.abs(other.start - bar.start))[0];
}

function legend(plan, plot, lanes) {
  const keys = {
    cash: "Cash",
    given: plot.curves.given && "Today's plan",
    stressed: plan.stress && "If customers pay late",
    floor: plot.floor !== null && "Floor",
    late: plan.late_jobs > 0 && "Late job",
    setup: Number(plan.setup_costs) > 0 || lanes.some((lane) => lane.bars.some((bar) => bar.setup)) ? "Set-up" : null,
    down: lanes.some((lane) => lane.down.length) && "Downtime",
  };
  return h("ul", { class: "legend" }, Object.entries(keys).map(([kind, words]) => words && h("li", { class: kind }, words)));
}

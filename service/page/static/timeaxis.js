// The one time axis that the lanes and the cash curve share. Times are days from the plan's start.

import { day, dayOfYear, days } from "./format.js";
import { s } from "./svg.js";

const DAY = 86400000;
const STEPS = [1, 2, 7, 14, 28, 91, 182, 364];
const WEEK = ["sun", "mon", "tue", "wed", "thu", "fri", "sat"];
const SHORTEST_SPAN = 0.25;
const TICK_ROOM = 64;

export const dateAt = (plan, time) => new Date(Date.parse(plan.start_date) + Math.floor(time) * DAY).toISOString().slice(0, 10);

/** A time as an order has it, a number or a date. As an end, a date includes its day. */
export function timeOf(plan, sent, isAnEnd = false) {
  return /^\d{4}-\d\d-\d\d$/.test(sent) ? (Date.parse(sent) - Date.parse(plan.start_date)) / DAY + Number(isAnEnd) : Number(sent);
}

export function timeInWords(plan, time) {
  if (!plan.start_date) return `day ${days(time)}`;
  const passed = Math.round((time - Math.floor(time)) * 100);
  return day(dateAt(plan, time)) + (passed ? `, ${passed}% into the day` : "");
}

export class TimeAxis {
  constructor(end) {
    Object.assign(this, { end: end || 1, from: 0, to: end || 1, left: 0, right: 1 });
  }

  get span() {
    return this.to - this.from;
  }

  x(time) {
    return this.left + ((time - this.from) / this.span) * (this.right - this.left);
  }

  /** Kept within the plot, so that a bar that leaves it is cut. */
  within(time) {
    return Math.max(this.left, Math.min(this.right, this.x(time)));
  }

  time(x) {
    return this.from + ((x - this.left) / (this.right - this.left)) * this.span;
  }

  shows(start, end = start) {
    return end >= this.from && start <= this.to;
  }

  show(from, span) {
    const length = Math.min(this.end, Math.max(SHORTEST_SPAN, span));
    this.from = Math.max(0, Math.min(this.end - length, from));
    this.to = this.from + length;
  }

  zoom(factor, around = (this.from + this.to) / 2) {
    const span = Math.max(SHORTEST_SPAN, this.span / factor);
    this.show(around - ((around - this.from) * span) / this.span, span);
  }
}

/** The grid, its labels above and below, and the days without work. */
export function drawAxis(axis, plan, calendar, top, bottom) {
  const dayWidth = axis.x(1) - axis.x(0);
  const step = STEPS.find((each) => each * dayWidth >= TICK_ROOM) ?? 364 * Math.ceil(TICK_ROOM / (364 * dayWidth));
  const weekday = (time) => new Date(dateAt(plan, time)).getUTCDay();
  const monday = plan.start_date && step >= 7 ? (8 - weekday(0)) % 7 : 0;
  const label = (time) => (plan.start_date ? (step > 28 ? day : dayOfYear)(dateAt(plan, time)) : days(time));
  const marks = [];
  const workdays = calendar?.workdays ?? WEEK.slice(1, 6);
  for (let time = Math.floor(axis.from); calendar && dayWidth >= 5 && time < axis.to; time++) {
    if (workdays.includes(WEEK[weekday(time)]) && !calendar.holidays?.includes(dateAt(plan, time))) continue;
    marks.push(s("rect", { class: "day-off", x: axis.within(time), y: top, width: axis.within(time + 1) - axis.within(time), height: bottom - top }));
  }
  for (let time = monday + Math.ceil((axis.from - monday) / step) * step; time <= axis.to; time += step) {
    const x = axis.x(time);
    marks.push(s("line", { class: "grid", x1: x, x2: x, y1: top, y2: bottom }));
    const anchor = x < 36 ? "start" : "middle"; // Else the page's edge would cut it.
    if (x < axis.right - 26) marks.push([top - 6, bottom + 15].map((y) => s("text", { class: "muted", x, y, "text-anchor": anchor }, label(time))));
  }
  return marks;
}

// A summed curve by the week, as in the workbook. Each figure opens what it is made of.

import { h, quiet, section, table } from "./dom.js";
import { counted, dayOfYear, days, money } from "./format.js";
import { runPlace } from "./places.js";
import { ascending, decimal, exact, total } from "./sums.js";

const DAY = 86400000;

/** A link from a figure to its breakdown. The query names the figure. */
export const figureLink = (runId, query, text) => h("a", { href: runPlace(runId, query), class: "figure" }, text);

/** A subsidiary's totals lack the batch's start, but it follows from a date and its time. */
function startOf(totals) {
  if (totals.start_date) return Date.parse(totals.start_date);
  return totals.booked_until_date ? Date.parse(totals.booked_until_date) - Math.max(0, Math.ceil(totals.booked_until) - 1) * DAY : null;
}

/** Dated weeks begin on Monday. A period of several days counts in the week in which it starts. */
export function weeksOf(totals) {
  const start = startOf(totals);
  const sinceMonday = start === null ? 0 : (new Date(start).getUTCDay() + 6) % 7;
  const dateOf = (dayNumber) => start !== null && new Date(start + dayNumber * DAY).toISOString().slice(0, 10);
  const byWeek = new Map();
  for (const period of totals.periods ?? []) {
    const week = Math.floor((period.start + sinceMonday) / 7);
    byWeek.set(week, [...(byWeek.get(week) ?? []), period]);
  }
  return [...byWeek.values()].map((periods, index) => {
    const all = (name) => periods.map((period) => exact(period[name] ?? "0"));
    const { end, close } = periods.at(-1);
    return {
      number: index + 1,
      start: periods[0].start,
      end,
      firstDate: dateOf(periods[0].start),
      lastDate: dateOf(Math.max(0, Math.ceil(end) - 1)),
      cash_in: decimal(total(all("cash_in"))),
      cash_out: decimal(total(all("cash_out"))),
      low: decimal(all("low").toSorted(ascending)[0]),
      closing_cash: close,
    };
  });
}

export const weekName = (week) =>
  week.firstDate ? `${dayOfYear(week.firstDate)} – ${dayOfYear(week.lastDate)}` : `days ${days(week.start)} – ${days(week.end)}`;

export function weeksSection(runId, totals, subsidiary) {
  if (!totals.periods?.[0].cash_in) return null;
  const weeks = weeksOf(totals);
  const opening = (figure) => (week) =>
    (week[figure] === "0" ? money("0") : figureLink(runId, { figure, subsidiary, week: week.number }, money(week[figure])));
  const name = (week) => [weekName(week), week.start >= totals.booked_until && h("small", { class: "quiet" }, " after the booked work")];
  return section("Week by week",
    h("details", { open: weeks.length <= 16 },
      h("summary", {}, counted(weeks.length, "week"), totals.currency && `, in ${totals.currency}`),
      table([
        ["Week", name],
        ["Cash in", opening("cash_in"), "number"],
        ["Cash out", opening("cash_out"), "number"],
        ["Close", opening("closing_cash"), "number"],
        ["Low", (week) => money(week.low), "number"],
      ], weeks, { className: "two-up" })),
    totals.opening_cash !== "0" && quiet(`The first week opens at ${money(totals.opening_cash)}.`));
}

// One subsidiary's part of a batch or a night. A key for that subsidiary alone sees the same.

import { chart } from "./chart.js";
import { h, quiet, section } from "./dom.js";
import { day, days } from "./format.js";
import { gainOver, keyFigures, needSentence, ordersSentence } from "./group.js";
import { decisionsSection, gaveWaySection, ordersSection, readOrders } from "./items.js";
import { exact, inCurrency } from "./sums.js";
import { weeksSection } from "./weeks.js";

export const itemGain = (item) => gainOver(item.result, item.comparison?.as_given);

/** `totals` is missing if the run was cancelled or failed. `source` says where the chart is read. */
export async function subsidiarySections(runId, subsidiary, totals, { query, signal }, source = { subsidiary }) {
  const orders = await readOrders(runId, { subsidiary }, query.cursor, signal);
  const hasCurve = totals?.minimum_cash != null;
  const gaveWay = orders.page.items.some((item) => item.result?.group_cost != null);
  return [
    totals && section(null,
      h("p", { class: "headline" }, hasCurve && needSentence(runId, totals, subsidiary), ordersSentence(totals)),
      hasCurve && [afterTheWork(totals), keyFigures(runId, totals, totals, subsidiary)]),
    decisionsSection(orders),
    hasCurve && totals.periods?.at(-1).end > 0 && section(null, chart(runId, { ...source, signal })),
    gaveWay && gaveWaySection(runId, { subsidiary }, signal),
    ordersSection(orders, itemGain),
    hasCurve && weeksSection(runId, totals, subsidiary),
  ];
}

/** Wages go on after the booked work has run out, which is no forecast of ruin. */
function afterTheWork(totals) {
  if (!totals.booked_until) return null;
  const later = exact(totals.later_events);
  return quiet(
    `Its booked work ends ${totals.booked_until_date ? `on ${day(totals.booked_until_date)}` : `at day\u00a0${days(totals.booked_until)}`}`,
    totals.minimum_at > totals.booked_until ? ", before that low. " : ". ",
    later !== 0n && `Cash events of ${inCurrency(later, totals.currency)} follow its orders' horizons, with no work booked against them.`);
}

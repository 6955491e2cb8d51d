// A batch or a nightly run: the credit line needed, what needs a decision, and then the detail.

import { get } from "./api.js";
import { breakdownView } from "./breakdown.js";
import { chart } from "./chart.js";
import { costOf, creditLineSection } from "./creditline.js";
import { h, quiet, section, strong, table } from "./dom.js";
import { counted, day, days, gain, money, status } from "./format.js";
import { comparisons, floorSentence, gainOver, keyFigures, needSentence, ordersSentence, troubled } from "./group.js";
import { heading } from "./heading.js";
import { TROUBLES, decisionsSection, gainTitle, gaveWaySection, ordersSection, readOrders, runWarnings } from "./items.js";
import { runPlace } from "./places.js";
import { withoutResult } from "./progress.js";
import { itemGain, subsidiarySections } from "./subsidiary.js";
import { ascending, decimal, exact, inCurrency, size } from "./sums.js";
import { figureLink, weeksSection } from "./weeks.js";

export const nightTitle = (date) => `The night of ${day(date)}`;

export async function batchView(run, view) {
  const { subsidiary, figure } = view.query;
  const title = run.kind === "nightly" ? nightTitle(run.reference) : run.reference;
  const totals = subsidiary ? run.result?.subsidiaries.find((each) => each.subsidiary === subsidiary) : run.result?.group;
  if (figure) return breakdownView({ runId: run.id, totals, title: subsidiary ?? title ?? "The batch", home: runPlace(run.id, { subsidiary }) }, view);
  if (!subsidiary) return groupView(run, title, view);
  return [
    h("div", {}, h("a", { href: runPlace(run.id), class: "back" }, `← ${title ?? "The batch"}`), h("h1", {}, subsidiary)),
    await subsidiarySections(run.id, subsidiary, totals, view),
  ];
}

async function groupView(run, title, { query, signal }) {
  const { result } = run;
  const group = result?.group;
  const [orders, before, creditLine] = await Promise.all([
    readOrders(run.id, {}, query.cursor, signal),
    group && run.kind === "nightly" ? nightBefore(run, signal) : undefined,
    result && creditLineSection(run, signal),
  ]);
  const { doubts, notes } = runWarnings(run.warnings);
  const gaveWay = group?.status && run.warnings.some(({ code }) => code === "changed_for_group");
  return [
    heading(run, { title }),
    doubts,
    result ? section(null,
      h("p", { class: "headline" }, group && [needSentence(run.id, group), floorSentence(group)], ordersSentence(result)),
      group && [comparisons(run, before), keyFigures(run.id, result, group)],
      notes) : withoutResult(run),
    decisionsSection(orders),
    group && section(null, chart(run.id, { signal })),
    gaveWay && gaveWaySection(run.id, {}, signal, costSentence(group)),
    creditLine,
    result && subsidiariesSection(run),
    group && weeksSection(run.id, group),
    ordersSection(orders, itemGain),
  ];
}

/** The newest earlier nightly run that succeeded, or null. */
async function nightBefore(run, signal) {
  for (let cursor; cursor !== null;) {
    const page = await get("runs", { kind: "nightly", state: "succeeded", cursor }, signal);
    const found = page.items.find((each) => each.created_at < run.created_at);
    if (found) return get(`runs/${found.id}`, {}, signal);
    cursor = page.next_cursor;
  }
  return null;
}

function costSentence(group) {
  const cost = costOf(group, group);
  const lift = exact(group.minimum_cash) - exact(group.alone.minimum_cash);
  return [
    lift > 0n ? `That lifts its lowest cash by ${inCurrency(lift, group.currency)}, and ` : "That ",
    cost.amount < 0n ? "gains it " : "costs it ", strong(inCurrency(size(cost.amount), group.currency)), ` in ${cost.of}.`,
  ];
}

function subsidiariesSection(run) {
  const low = (totals) => exact(totals.minimum_cash ?? "0");
  const rows = run.result.subsidiaries.toSorted((one, other) =>
    Math.sign(troubled(other)) - Math.sign(troubled(one)) || ascending(low(one), low(other)));
  const name = ({ subsidiary }) => (subsidiary ? h("a", { href: runPlace(run.id, { subsidiary }) }, subsidiary) : "None named");
  const opening = (figure) => ({ subsidiary, periods, [figure]: amount }) =>
    (subsidiary && periods?.[0].cash_in ? figureLink(run.id, { figure, subsidiary }, money(amount)) : money(amount));
  const when = (date, time) => day(date) || `Day ${days(time)}`;
  const gainOf = (totals) => gainOver(totals, totals.policies.as_given);
  const currency = run.result.group?.currency;
  function outcomes(totals) {
    if (!troubled(totals)) return counted(totals.succeeded, "plan");
    const counts = { ...totals.statuses, failed: totals.failed };
    return ["failed", ...TROUBLES].map((outcome) => counts[outcome] > 0 && h("div", {}, status(outcome, counts[outcome])));
  }
  return section(currency ? `Subsidiaries, in ${currency}` : "Subsidiaries",
    table([
      ["Subsidiary", name, "words"],
      ["Orders", outcomes],
      !currency && rows.some((totals) => totals.currency) && ["Currency", (totals) => totals.currency],
      ["Lowest cash", opening("minimum_cash"), "number"],
      ["When", (totals) => totals.minimum_cash && when(totals.minimum_date, totals.minimum_at)],
      ["Booked until", (totals) => totals.booked_until > 0 && when(totals.booked_until_date, totals.booked_until)],
      ["Closing cash", opening("closing_cash"), "number"],
      rows.some(gainOf) && [gainTitle(rows.map(gainOf)), (totals) => gainOf(totals) && gain(decimal(gainOf(totals).amount)), "number"],
    ], rows, { className: "two-up" }),
    rows.length > 1 && run.result.group && quiet("Each is lowest at its own time, so the lows do not add up. Open the group's lowest cash to see each one's share of it."));
}

// The first thing that a finance lead reads: the credit line needed, and what it compares with.

import { h, strong } from "./dom.js";
import { counted, day, gain, money, whenLowest } from "./format.js";
import { TROUBLES, gainTitle } from "./items.js";
import { runPlace } from "./places.js";
import { borrowing, decimal, exact, inCurrency, size, toCent } from "./sums.js";
import { figureLink } from "./weeks.js";

export const troubled = (totals) => TROUBLES.reduce((sum, name) => sum + (totals.statuses[name] ?? 0), totals.failed);

/** A plan's gain over the orders as given: in value if both have one, or else in average cash. */
export function gainOver(own, asGiven) {
  const field = own?.value && asGiven?.value ? "value" : "average_cash";
  return own?.[field] && asGiven?.[field] ? { field, amount: exact(own[field]) - exact(asGiven[field]) } : null;
}

export function needSentence(runId, totals, subsidiary) {
  const needed = borrowing(totals.minimum_cash);
  const amount = strong(inCurrency(needed || exact(totals.minimum_cash), totals.currency));
  const link = totals.periods?.[0].cash_in ? figureLink(runId, { figure: "minimum_cash", subsidiary }, amount) : amount;
  const subject = subsidiary ?? "The group";
  return needed
    ? [subject, subsidiary ? " needs to borrow " : " needs a credit line of ", link, ` ${whenLowest(totals)}. `]
    : [subject, " needs no credit: its cash is lowest at ", link, ` ${whenLowest(totals)}. `];
}

export function floorSentence({ cash_floor: floor, minimum_cash: lowest, currency, status }) {
  if (floor == null) return null;
  const named = `the floor of ${inCurrency(exact(floor), currency)}`;
  if (exact(lowest) >= exact(floor)) return `That keeps ${named}. `;
  const why = status === "infeasible" ? "No plans can keep it." : "No plans that keep it were found in time.";
  return [h("strong", { class: "worse" }, `That breaks ${named}.`), ` ${why} `];
}

export function ordersSentence(totals) {
  const [all, trouble] = [totals.succeeded + totals.failed, troubled(totals)];
  if (!trouble) return all === 1 ? "Its one order has a valid plan." : `All ${counted(all, "order")} have a valid plan.`;
  return [
    h("strong", { class: "worse" }, `${trouble.toLocaleString()} of ${counted(all, "order")} need${trouble === 1 ? "s" : ""} a decision`),
    totals.failed ? `; ${totals.failed.toLocaleString()} failed, so the figures leave ${totals.failed === 1 ? "it" : "them"} out.` : ".",
  ];
}

const tile = (name, value, remark, tone) => h("div", {}, h("dt", {}, name), h("dd", { class: tone }, value, remark && h("small", {}, remark)));

/** `before` is the night before: a run, null if there is none, and undefined for a batch. */
export function comparisons(run, before) {
  const { group } = run.result;
  const amount = (millionths) => inCurrency(size(millionths), group.currency);

  function against(name, other, subject) {
    const [own, theirs] = [borrowing(group.minimum_cash), borrowing(other.minimum_cash)];
    const change = own === theirs ? "The same credit" : `${amount(own - theirs)} ${own < theirs ? "less" : "more"}`;
    return tile(name, change, [subject, theirs ? ` ${amount(theirs)}` : " no credit"], own < theirs ? "better" : own > theirs && "worse");
  }

  function againstTheFloor() {
    if (group.cash_floor == null) return tile("Against the floor", "No floor", group.status ? "Planned for the smallest credit line" : "Each order was planned alone");
    const room = toCent(exact(group.minimum_cash)) - toCent(exact(group.cash_floor));
    return tile("Against the floor", `${amount(room)} ${room < 0n ? "short" : "to spare"}`, `The floor is ${inCurrency(exact(group.cash_floor), group.currency)}`, room < 0n && "worse");
  }

  function againstTheNightBefore() {
    const name = "Against the night before";
    if (!before) return tile(name, "None to compare", "No earlier night is kept");
    const link = h("a", { href: runPlace(before.id) }, before.reference === run.reference ? "An earlier run of the same date" : `The night of ${day(before.reference)}`);
    const earlier = before.result.group;
    if (!earlier || earlier.currency !== group.currency) return tile(name, "Not comparable", [link, earlier ? " was in another currency" : " has no sum"]);
    return against(name, earlier, [link, " needed"]);
  }

  return h("dl", { class: "tiles" },
    againstTheFloor(),
    group.status && against("Against plans made alone", group.alone, "They would need"),
    group.as_given && against("Against the orders as given", group.as_given, "They would need"),
    before !== undefined && againstTheNightBefore());
}

/** The figures beneath the headline. `curve` is the group, or the subsidiary's totals again. */
export function keyFigures(runId, totals, curve, subsidiary) {
  const given = totals.policies?.as_given;
  const gained = gainOver(totals, given);
  const opening = (figure) => {
    const text = inCurrency(exact(curve[figure]), curve.currency);
    return curve.periods?.[0].cash_in ? figureLink(runId, { figure, subsidiary }, text) : text;
  };
  const isLate = totals.late_jobs > 0 || given?.late_jobs > 0;
  return h("dl", { class: "key-figures" },
    tile("Lowest cash", opening("minimum_cash")),
    tile("Closing cash", opening("closing_cash")),
    gained && tile(gainTitle([gained]), [gain(decimal(gained.amount)), curve.currency && `\u00a0${curve.currency}`], "over the orders as given"),
    isLate && tile("Late fees", inCurrency(exact(totals.late_fees), curve.currency),
      [counted(totals.late_jobs, "late job"), given?.late_fees && `. As given: ${money(given.late_fees)} for ${given.late_jobs.toLocaleString()}`]));
}

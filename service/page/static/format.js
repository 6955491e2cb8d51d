// Words and numbers as people read them. Amounts stay decimal strings, so no digit is lost.

import { h } from "./dom.js";

const CENTS = { minimumFractionDigits: 2, maximumFractionDigits: 2, roundingMode: "halfEven" };
const inCents = new Intl.NumberFormat(undefined, { ...CENTS, signDisplay: "negative" });
const withSign = new Intl.NumberFormat(undefined, { ...CENTS, signDisplay: "exceptZero" });
const inFull = new Intl.NumberFormat(undefined, { minimumFractionDigits: 2, maximumFractionDigits: 6 });
const inDays = new Intl.NumberFormat(undefined, { maximumFractionDigits: 2 });
const asDay = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeZone: "UTC" });
const asDayOfYear = new Intl.DateTimeFormat(undefined, { day: "numeric", month: "short", timeZone: "UTC" });
const asMoment = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

const formatted = (format) => (value) => (value == null ? "" : format.format(value).replace("-", "−"));
export const money = formatted(inCents);
export const gain = formatted(withSign);
export const exactMoney = formatted(inFull);
export const days = formatted(inDays);
export const day = (date) => (date ? asDay.format(new Date(date)) : "");
export const dayOfYear = (date) => (date ? asDayOfYear.format(new Date(date)) : "");
export const moment = (timestamp) => asMoment.format(new Date(timestamp));
export const counted = (count, noun) => `${count.toLocaleString()} ${noun}${count === 1 ? "" : "s"}`;

/** The service's message, less the remedies that only a program could follow. */
export const forPeople = (detail) => detail
  .replace(/(?<=\.) [^.]*\b(?:[Ss]end (?:its |it as a batch|column\.|decimal|date_order|per_unit|hidden_rows|duration_unit|an empty|ignore)|with (?:column\.|ignore)).*/, "")
  .replace(/\bSend\b/, "Enter");

function millionths(amount) {
  const [whole, places = ""] = amount.split(".");
  return BigInt(whole + places.padEnd(6, "0"));
}

export function sum(one, other) {
  const total = millionths(one) + millionths(other);
  const digits = `${total < 0n ? -total : total}`.padStart(7, "0");
  return `${total < 0n ? "-" : ""}${digits.slice(0, -6)}.${digits.slice(-6)}`;
}

/** One amount less another, as {amount, size, sign}. */
export function difference(one, other) {
  const between = millionths(one) - millionths(other);
  const size = `${between < 0n ? -between : between}e-6`;
  return { amount: `${between}e-6`, size, sign: Math.sign(Number(between)) };
}

export function whenLowest(result) {
  return result.minimum_date ? `on ${day(result.minimum_date)}` : `at day\u00a0${days(result.minimum_at)}`;
}

const STATUSES = {
  optimal: ["good", "✓ Proved best"],
  feasible: ["", "○ Valid"],
  violated: ["bad", "✕ Breaks a constraint"],
  infeasible: ["bad", "✕ Impossible"],
  unknown: ["bad", "? No valid plan found"],
  queued: ["", "… Waiting"],
  running: ["", "… Running"],
  succeeded: ["good", "✓ Done"],
  failed: ["bad", "✕ Failed"],
  cancelled: ["", "– Cancelled"],
};

export function status(name, count) {
  const [tone, words] = STATUSES[name];
  return h("span", { class: `status ${tone}` }, count ? `${words}: ${count.toLocaleString()}` : words);
}

export const KINDS = {
  schedule: "Plan",
  comparison: "Comparison",
  frontier: "Trade-off",
  batch: "Batch",
  nightly: "Nightly run",
  study: "Study",
};

// Exact arithmetic on amounts. They are decimal strings outside, and whole millionths inside.

import { money } from "./format.js";

const CENT = 10000n;

export function exact(amount) {
  const [whole, places = ""] = amount.split(".");
  return BigInt(whole + places.padEnd(6, "0"));
}

export const size = (millionths) => (millionths < 0n ? -millionths : millionths);
export const total = (all) => all.reduce((sum, each) => sum + each, 0n);
export const ascending = (one, other) => (one > other) - (one < other);

export function decimal(millionths) {
  const digits = String(size(millionths)).padStart(7, "0");
  return `${millionths < 0n ? "-" : ""}${digits.slice(0, -6)}.${digits.slice(-6)}`.replace(/\.?0+$/, "");
}

export const downToCent = (millionths) => millionths - (((millionths % CENT) + CENT) % CENT);

/** Rounds half-even, as amounts are shown. */
export function toCent(millionths) {
  const below = downToCent(millionths);
  const twiceTheRest = 2n * (millionths - below);
  const roundsUp = twiceTheRest > CENT || (twiceTheRest === CENT && (below / CENT) % 2n !== 0n);
  return roundsUp ? below + CENT : below;
}

/** What must be borrowed to get through a low of this amount. */
export const borrowing = (minimum) => (exact(minimum) < 0n ? -toCent(exact(minimum)) : 0n);

export const inCurrency = (millionths, currency) => money(decimal(millionths)) + (currency ? `\u00a0${currency}` : "");

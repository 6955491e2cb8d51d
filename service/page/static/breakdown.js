// One figure taken apart: subsidiaries, their orders, their jobs, and each payment.

import { get } from "./api.js";
import { button, fill, h, quiet, section, strong } from "./dom.js";
import { counted, day, days, money, whenLowest } from "./format.js";
import { runPlace } from "./places.js";
import { ascending, decimal, exact, inCurrency, size, toCent, total } from "./sums.js";
import { weekName, weeksOf } from "./weeks.js";

const SHARES_AT_FIRST = 25;
const SHARES_AT_A_TIME = 200;
const FIGURES = { minimum_cash: "Lowest cash", closing_cash: "Closing cash", cash_in: "Cash in", cash_out: "Cash out" };

const orderName = ({ label, item }) => label ?? `Order ${item + 1}`;
const NAMES = {
  subsidiary: ({ label }) => label ?? "No subsidiary named",
  order: orderName,
  later_events: (share) => `Cash events after the horizon of ${orderName(share)}`,
  opening_cash: () => "Opening cash",
  job: ({ label }) => `Job ${label}`,
  payment: () => "Customer's payment",
  purchase: () => "Purchase",
  setup: () => "Set-up",
  running_cost: () => "Running costs",
  cash_events: ({ label }) => label ?? "Cash events",
  cash_event: ({ label }) => label ?? "Cash event",
};

/** `totals` are those of the group or of `query.subsidiary`, and `home` is the view that shows them. */
export async function breakdownView({ runId, totals, title, home }, { query, signal }) {
  const { figure, subsidiary, week } = query;
  const read = (item) => get(`runs/${runId}/breakdown`, { figure, subsidiary, week, item }, signal);
  const whole = await read();
  const weeks = totals ? weeksOf(totals) : [];
  const chosen = week ? weeks[week - 1] : weeks.at(-1);
  const when = chosen && {
    minimum_cash: () => whenLowest(totals),
    closing_cash: () => (chosen.lastDate ? `at the end of ${day(chosen.lastDate)}` : `at day\u00a0${days(chosen.end)}`),
  }[figure]?.();
  const source = { read, planOf: (item) => runPlace(runId, { item, subsidiary }) };
  return [
    h("div", {},
      h("a", { href: home, class: "back" }, `← ${title}`),
      h("h1", {}, `${FIGURES[figure]} of ${subsidiary ?? "the group"}`)),
    section(null,
      h("p", { class: "headline" }, strong(inCurrency(exact(whole.amount), whole.currency)), " ", when || (week && chosen && `in the week ${weekName(chosen)}`)),
      quiet(figure.startsWith("cash_")
        ? "A week ends at midnight and counts what falls due at that instant, so it may hold payments dated the next day."
        : "This is the opening cash and all that has come in or gone out by then.", " Open a line to see what it is made of."),
      shareList(whole, whole.currency, source, FIGURES[figure])),
  ];
}

/** The lines that make up an amount, and their sum. It is taken from the cents that are shown. */
function shareList({ amount, shares, remainder = "0" }, currency, source, name) {
  const holder = h("ul", { class: "shares" });
  const isDated = shares.every((share) => !share.shares && share.item === undefined);
  const sorted = shares.toSorted(isDated ? (one, other) => (one.at ?? -1) - (other.at ?? -1) : openingThenLargest);
  const cents = sorted.map((share) => toCent(exact(share.amount)));
  const rounding = toCent(exact(amount)) - total(cents);
  const isRounding = size(exact(remainder)) < exact("0.01");
  const lines = [];

  function showUpTo(count) {
    lines.push(...sorted.slice(lines.length, count).map((share) => h("li", {}, shareLine(share, currency, source))));
    const left = sorted.length - lines.length;
    const more = button(`Show ${counted(left, "more line")}`, () => {
      const next = lines.length;
      showUpTo(next + SHARES_AT_A_TIME);
      lines[next].tabIndex = -1;
      lines[next].focus();
    }, { class: "small" });
    fill(holder, lines,
      left > 0 && h("li", {}, line("div", [more, h("span", { class: "on-paper" }, counted(left, "more line"))], total(cents.slice(lines.length)))),
      rounding !== 0n && h("li", { class: "quiet" }, line("div", isRounding ? "Rounding" : "Not accounted for", rounding)),
      h("li", { class: "sum" }, line("div", [`Sum: ${name}`, currency && `, in ${currency}`], total(cents) + rounding)));
  }

  showUpTo(SHARES_AT_FIRST);
  return holder;
}

function openingThenLargest(one, other) {
  const [first, second] = [one, other].map((share) => share.kind === "opening_cash");
  return second - first || ascending(size(exact(other.amount)), size(exact(one.amount)));
}

function line(tag, name, millionths, remark) {
  return h(tag, { class: "share" },
    h("span", { class: "what" }, name, remark && h("small", {}, remark)),
    h("span", { class: "amount" }, money(decimal(millionths))));
}

function shareLine(share, currency, source) {
  const name = NAMES[share.kind](share);
  const parts = [name, exact(share.amount), remarkOn(share)];
  if (!share.shares && share.item === undefined) return line("div", ...parts);

  async function ontoggle() {
    if (!details.open || inside.childElementCount) return;
    if (share.shares) return fill(inside, shareList(share, currency, source, name));
    fill(inside, quiet("Reading its payments…"));
    try {
      const order = await source.read(share.item);
      const own = order.shares.find(({ kind }) => kind === share.kind);
      fill(inside,
        shareList(own, order.currency, source, name),
        share.rate && h("div", { class: "converted" }, line("div", [`× ${share.rate}`, currency && `, in ${currency}`], exact(share.amount))),
        own.shares.some(({ kind }) => kind === "job") && h("a", { href: source.planOf(share.item), class: "back" }, `Open the plan of ${name}`));
    } catch (error) {
      fill(inside);
      details.open = false;
      throw error;
    }
  }
  const inside = h("div", { class: "inside" });
  const details = h("details", { ontoggle }, line("summary", ...parts), inside);
  return details;
}

function remarkOn(share) {
  return [
    share.at !== undefined && (day(share.date) || `day ${days(share.at)}`),
    share.late_fee && `after a late fee of ${money(share.late_fee)}`,
    share.kind === "running_cost" && "paid evenly while it runs",
    share.kind === "cash_events" && counted(share.shares.length, "time"),
    share.rate && `${inCurrency(exact(share.own_amount), share.own_currency)} × ${share.rate}`,
  ].filter(Boolean).join(", ");
}

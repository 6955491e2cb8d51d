// What a smaller credit line costs, and the floor for the next night or for another try of a batch.

import { Refusal, call, requestOf, submit } from "./api.js";
import { button, fill, h, quiet, row, section, strong, table } from "./dom.js";
import { money } from "./format.js";
import { go, runPlace } from "./places.js";
import { ascending, borrowing, decimal, downToCent, exact, inCurrency, size, toCent } from "./sums.js";

/** What the group loses of its aim with these plans, against those made alone. */
export function costOf(group, plans) {
  const field = group.policy !== "max_average" && plans.value && group.alone.value ? "value" : "average_cash";
  return { amount: exact(group.alone[field]) - exact(plans[field]), of: field.replace("_", " ") };
}

export async function creditLineSection(run, signal) {
  const group = run.result.group;
  if (run.kind !== "nightly" && !group?.status) return null;
  const form = run.kind === "nightly" ? await nextNightForm(signal) : anotherBatchForm(run);
  const hasChoices = group?.trade_off?.length > 1;
  return section(hasChoices ? "What a smaller credit line costs" : "The credit line", hasChoices && tradeOff(group, form.propose), form.element);
}

function tradeOff(group, propose) {
  const points = group.trade_off.toSorted((one, other) => ascending(exact(one.minimum_cash), exact(other.minimum_cash)));
  const cost = (point) => costOf(group, point).amount;
  const credit = (point) => borrowing(point.minimum_cash);
  const inCents = (point) => toCent(exact(point.minimum_cash));

  function withBar(measure, tone) {
    const most = points.map(measure).toSorted(ascending).at(-1);
    return (point) => {
      const bar = h("span", { class: tone });
      bar.style.width = `${most > 0n && measure(point) > 0n ? (100n * measure(point)) / most : 0}%`;
      return h("span", { class: "measured" }, h("span", {}, money(decimal(measure(point)))), h("span", { class: "track" }, bar));
    };
  }
  function choice(point) {
    const floor = decimal(downToCent(exact(point.minimum_cash))); // Rounded up, it would shut out its own plans.
    const remark = inCents(point) === inCents(group) ? "These plans" : inCents(point) === inCents(group.alone) && "Planned alone";
    return h("span", { class: "row" },
      button(`Take ${money(floor)}`, () => propose(floor), { class: "small", "aria-label": `Take ${money(floor)} as the floor` }),
      remark && strong(remark));
  }

  const unit = group.currency ? `, in ${group.currency}` : "";
  return table([
    [`Credit line${unit}`, withBar(credit, "credit")],
    [`Cost in ${costOf(group, group).of}${unit}`, withBar(cost, "cost")],
    ["Plans", choice],
  ], points, { className: "trade-off two-up" });
}

function meaningOf(floor, currency) {
  const amount = inCurrency(size(exact(floor)), currency);
  if (exact(floor) === 0n) return "The group may not borrow.";
  return exact(floor) < 0n ? `The group may borrow up to ${amount}.` : `The group may not borrow, and must keep ${amount} in hand.`;
}

/** Returns the typed floor as a decimal, or else says what is wrong with it. */
function readFloor(typed) {
  const floor = typed.trim().replace("−", "-");
  if (!/^-?\d+(\.\d{1,6})?$/.test(floor)) return { fault: "Enter a number with a decimal point and no grouping, such as -60000." };
  if (/^-?[1-9]\d{0,2}\.\d{3}$/.test(floor)) return { fault: `This could mean ${floor.replace(".", "")}. Enter that, or add a fourth decimal.` };
  return { floor };
}

function floorForm({ label, action, currency, use }, ...more) {
  const meaning = h("p", { id: "floor-meaning", class: "quiet", "aria-live": "polite" });
  const input = h("input", { autocomplete: "off", "aria-describedby": "floor-meaning", oninput: () => explain(false) });
  const confirm = button(action, async () => {
    const floor = explain(true);
    if (floor) await use(floor);
    else input.focus();
  }, { class: "primary", type: "submit" });

  function explain(isFinal) {
    const { floor, fault } = readFloor(input.value);
    input.ariaInvalid = isFinal && fault ? "true" : null;
    meaning.className = isFinal && fault ? "fault" : "quiet";
    meaning.textContent = floor ? meaningOf(floor, currency) : isFinal ? fault : "A floor below zero is a credit line: -60000 lets the group borrow 60,000.";
    return floor;
  }
  function propose(floor) {
    input.value = floor;
    explain(false);
    input.focus();
  }

  explain(false);
  const element = h("form", { class: "stack floor-form", onsubmit: (event) => event.preventDefault() },
    row(h("label", {}, label, currency && `, in ${currency}`, input), confirm, more), meaning);
  return { element, propose };
}

/** Keeps a number as it was written, so that the other fields go back unchanged. */
const asWritten = (_, value, context) => (typeof value === "number" && context ? JSON.rawJSON(context.source) : value);

async function storedFields(signal) {
  try {
    return JSON.parse(await (await call("GET", "group", { signal })).text(), asWritten);
  } catch (error) {
    if (error instanceof Refusal && error.status === 404) return {};
    throw error;
  }
}

export async function runTheNight() {
  await submit("nightly");
  go("#/night");
}

async function nextNightForm(signal) {
  const fields = await storedFields(signal);
  const state = h("p", { role: "status" });
  const remove = button("Remove the floor", () => store(undefined));

  function tell({ group_floor: floor, group_policy: policy, currency }, isNew) {
    remove.hidden = floor == null;
    const amount = [money(floor?.rawJSON ?? floor), currency].filter(Boolean).join("\u00a0");
    fill(state, isNew && "Saved. ",
      floor == null ? "No floor is set for the next night." : ["The next night's floor is ", strong(amount), "."],
      policy === "max_minimum" && " It will aim for the smallest credit line, whatever that costs.");
  }
  async function store(floor) {
    // Read again, so that a rate that was changed meanwhile is not put back.
    const changed = { ...(await storedFields(signal)), group_floor: floor };
    await call("PUT", "group", { body: JSON.stringify(changed), headers: { "Content-Type": "application/json" } });
    tell(changed, true);
  }

  tell(fields, false);
  const texts = { label: "Floor for the next night", action: "Set the floor", currency: fields.currency };
  const { element, propose } = floorForm({ ...texts, use: store }, remove, button("Run the night again", runTheNight));
  return { element: h("div", { class: "stack" }, state, element), propose };
}

function anotherBatchForm(run) {
  async function use(floor) {
    const again = await submit("batches", { ...(await requestOf(run.id)), group_floor: floor });
    go(runPlace(again.id));
  }
  return floorForm({ label: "Another floor", action: "Plan the batch again", currency: run.result.group.currency, use });
}

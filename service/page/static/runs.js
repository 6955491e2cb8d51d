// The list of runs, and the view that fits each kind.

import { get } from "./api.js";
import { batchView } from "./batch.js";
import { chart } from "./chart.js";
import { h, notes, quiet, section, strong, table } from "./dom.js";
import { KINDS, counted, gain, moment, money, status } from "./format.js";
import { heading } from "./heading.js";
import { ownPartOfANight } from "./ownnight.js";
import { runPlace } from "./places.js";
import { planView } from "./plan.js";
import { follow, withoutResult } from "./progress.js";
import { frontierView } from "./tradeoff.js";

const POLICIES = {
  as_given: "As given",
  max_value: "Highest value",
  max_average: "Highest average",
  max_minimum: "Highest minimum",
  mprf: "Profit ratio (mprf)",
  lcf_mpf: "Cheapest first (lcf_mpf)",
  greedy: "Greedy",
  spt: "Shortest first (spt)",
  edd: "Earliest due (edd)",
};

export async function runListView({ query, signal }) {
  const page = await get("runs", { limit: 50, cursor: query.cursor }, signal);
  const columns = [
    ["Run", (run) => h("a", { href: runPlace(run.id) }, KINDS[run.kind])],
    ["Reference", (run) => run.reference, "words"],
    ["Subsidiary", ({ subsidiaries: names }) => (names.length > 3 ? `${names.length} subsidiaries` : names.join(", ")), "words"],
    ["Orders", (run) => run.progress.total.toLocaleString(), "number"],
    ["State", (run) => status(run.state)],
    ["Sent", (run) => moment(run.created_at)],
  ];
  return [
    h("h1", {}, "Recent runs"),
    section(null,
      page.items.length ? table(columns, page.items) : quiet("There are none yet. ", h("a", { href: "#/" }, "Make a plan.")),
      page.next_cursor && h("a", { href: `#/runs?cursor=${page.next_cursor}` }, "Older runs")),
  ];
}

export async function runView(view) {
  const own = view.query.subsidiary && (await ownPartOfANight(view));
  if (own) return own;
  const first = await get(`runs/${view.id}`, {}, view.signal);
  const run = await follow(first, view.signal, (panel) => view.show(heading(first, { downloads: false }), panel));
  if (view.query.item !== undefined) return planView(run, view);
  if (["batch", "nightly"].includes(run.kind)) return batchView(run, view);
  if (!run.result) return [heading(run, { downloads: false }), withoutResult(run)];
  const views = { schedule: planView, frontier: frontierView, comparison: comparisonView, study: studyView };
  return views[run.kind](run, view);
}

function comparisonView(run, { signal }) {
  const { baseline, schedules } = run.result;
  const hasValue = "value_gain" in schedules[0];
  const columns = [
    ["Policy", (each) => POLICIES[each.policy] ?? each.policy],
    ["Status", (each) => status(each.status)],
    [hasValue ? "Gain in value" : "Gain in average cash", (each) => strong(gain(hasValue ? each.value_gain : each.average_gain)), "number"],
    ["Late fees", (each) => money(each.late_fees), "number"],
    ["Late jobs", (each) => each.late_jobs?.toLocaleString(), "number"],
    ["Closing cash", (each) => money(each.closing_cash), "number"],
    hasValue && ["Value", (each) => money(each.value), "number"],
    ["Average cash", (each) => money(each.average_cash), "number"],
    ["Lowest cash", (each) => money(each.minimum_cash), "number"],
  ];
  const { currency, warnings } = schedules[0];
  return [
    heading(run),
    section(null,
      table(columns, schedules, { className: "two-up" }),
      quiet(`Gains are measured against “${POLICIES[baseline] ?? baseline}”. `, currency && `Amounts are in ${currency}. `,
        hasValue ? "Value counts late fees and interest." : "Without a cost of money there is no value: see the closing cash for what late fees take."),
      notes([...warnings, ...run.warnings])),
    section(null, chart(run.id, { signal })),
  ];
}

function studyView(run, { signal }) {
  return [heading(run), section(null, chart(run.id, { signal }), quiet(`From ${counted(run.progress.total, "random order")}.`))];
}

// A list of an order's small records, such as its machines, as a table that can be edited.

import { button, fill, h, row, table } from "./dom.js";
import { draft } from "./draft.js";
import { field } from "./settings.js";

export const listOf = { show: (value) => value?.join(", "), read: (text) => text.split(",").map((each) => each.trim()).filter(Boolean) };

/**
 * Edits `owner[name]`, which is at `pointer` in the order. A column is [field, title, options], with
 * `number`, `choices`, `show` and `read` for a value that is no plain text, and `onchange`.
 */
export function recordTable({ owner, name, pointer, noun, columns, fresh = () => ({}), onchange = () => {} }) {
  const holder = h("div", { class: "stack" });

  function cell(record, index, [key, title, options = {}]) {
    const label = { "aria-label": `${title}, ${noun} ${index + 1}` };
    const { show = (value) => value, read = (text) => text } = options;
    let settled = record[key];
    const input = options.choices
      ? h("select", label, Object.entries(options.choices).map(([value, words]) => h("option", { value, selected: value === String(record[key] ?? "") }, words)))
      : h("input", { ...label, value: show(record[key]), placeholder: options.placeholder });
    input.addEventListener("input", () => (record[key] = input.value.trim() ? read(input.value.trim()) : null));
    input.addEventListener("change", () => {
      options.onchange?.(settled, record[key]);
      settled = record[key];
    });
    return field(input, `${pointer}/${index}/${key}`, options.number);
  }

  function change(records, focusOn) {
    owner[name] = records.length ? records : null;
    draft.faults = draft.faults.filter((fault) => !fault.pointer?.startsWith(pointer));
    onchange();
    draw(records.length - 1);
    holder.querySelector(focusOn)?.focus();
  }

  function draw(showing = 0) {
    const records = owner[name] ?? [];
    const remove = (_, index) => button("✕", () => change(records.toSpliced(index, 1), ":scope > .row button"), { class: "small", "aria-label": `Remove ${noun} ${index + 1}` });
    const shown = columns.map((column) => [column[1], (record, index) => cell(record, index, column), column[2]?.number && "number"]);
    fill(holder,
      records.length > 0 && table([...shown, [h("span", { class: "unseen" }, "Remove"), remove]], records, { className: "cells", showing: Math.max(0, showing) }),
      row(button(`Add ${/^[aeiou]/.test(noun) ? "an" : "a"} ${noun}`, () => change([...records, ...[fresh(records)].flat()], "tbody tr:last-child input"))));
  }

  draw();
  return holder;
}

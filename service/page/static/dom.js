// Builds the page's elements. Text only ever becomes a text node, never markup.

export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), reporting(value));
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

/** An action whose failure is shown to the user. */
export function reporting(action) {
  return async (...given) => {
    try {
      await action(...given);
    } catch (error) {
      if (error.name !== "AbortError") showTrouble(error.message);
    }
  };
}

export function showTrouble(message) {
  fill(document.getElementById("trouble"), message && h("p", {}, message));
}

/** It ignores clicks while its action runs, so that a double click starts one run. */
export function button(label, action, attributes = {}) {
  let busy = false;
  async function onclick() {
    if (busy) return;
    busy = true;
    try {
      await action();
    } finally {
      busy = false;
    }
  }
  return h("button", { type: "button", onclick, ...attributes }, label);
}

export const section = (title, ...children) => h("section", {}, title && h("h2", {}, title), children);
export const row = (...children) => h("div", { class: "row" }, children);
export const quiet = (...children) => h("p", { class: "quiet" }, children);
export const list = (items) => h("ul", {}, items.map((item) => h("li", {}, item)));
export const strong = (text) => h("strong", {}, text);

export function figures(pairs) {
  const shown = Object.entries(pairs).filter(([, value]) => value);
  return h("dl", {}, shown.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, value))));
}

export function notes(warnings) {
  const doubts = warnings.filter((warning) => warning.severity === "doubt");
  const rest = warnings.filter((warning) => warning.severity !== "doubt");
  const details = (some) => list(some.map((warning) => warning.detail));
  const title = `${rest.length} note${rest.length > 1 ? "s" : ""}`;
  return [
    doubts.length > 0 && h("div", { class: "callout stack warm" }, h("strong", {}, "Check before you trust the figures"), details(doubts)),
    rest.length > 0 && h("details", { open: rest.length <= 3 }, h("summary", {}, title), details(rest)),
  ];
}

const PAGE_ROWS = 100;

/**
 * A column is [title, cell(record, index), class], or anything false to leave it out.
 * The table opens at the page that has the record `showing`.
 */
export function table(columns, records, { showing = 0, className } = {}) {
  const shown = columns.filter(Boolean);
  const holder = h("div", { class: "stack" });

  function turnTo(first, focusOn) {
    const last = Math.min(first + PAGE_ROWS, records.length);
    const head = h("tr", {}, shown.map(([title, , kind]) => h("th", { scope: "col", class: kind }, title)));
    const rows = records.slice(first, last).map((record, offset) =>
      h("tr", {}, shown.map(([title, cell, kind]) => h("td", { class: kind, "data-title": typeof title === "string" && title }, cell(record, first + offset)))));
    const turns = [
      button("Previous", () => turnTo(first - PAGE_ROWS, 0), { disabled: first === 0 }),
      button("Next", () => turnTo(last, 1), { disabled: last === records.length }),
    ];
    const place = `Rows ${(first + 1).toLocaleString()} to ${last.toLocaleString()} of ${records.length.toLocaleString()}`;
    fill(
      holder,
      h("div", { class: "scroll", tabindex: 0 }, h("table", { class: className }, h("thead", {}, head), h("tbody", {}, rows))),
      records.length > PAGE_ROWS && row(turns, quiet(place)),
    );
    if (focusOn !== undefined) turns[turns[focusOn].disabled ? 1 - focusOn : focusOn].focus();
  }

  turnTo(showing - (showing % PAGE_ROWS));
  return holder;
}

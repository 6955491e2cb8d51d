// Builds a drawing's elements. As in the page, text only ever becomes a text node.

import { fill } from "./dom.js";

export function s(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== false && value != null) element.setAttribute(name, typeof value === "number" ? +value.toFixed(1) : value);
  }
  return fill(element, children);
}

const ruler = document.createElement("canvas").getContext("2d");
const widths = new Map();

/** In pixels, at the size of a drawing's labels. */
export function textWidth(text) {
  if (!widths.has(text)) {
    ruler.font = `11px ${getComputedStyle(document.body).fontFamily}`;
    widths.set(text, ruler.measureText(text).width);
  }
  return widths.get(text);
}

export function shortened(text, room) {
  let letters = [...text].slice(0, 80);
  if (textWidth(text) <= room) return text;
  while (letters.length > 1 && textWidth(`${letters.join("")}…`) > room) letters = letters.slice(0, -1);
  return `${letters.join("")}…`;
}

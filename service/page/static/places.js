// Every view has an address, so it can be bookmarked or sent on.

import { queryText } from "./api.js";

export const runPlace = (id, query = {}) => `#/runs/${id}${queryText(query)}`;

export function go(place) {
  if (location.hash === place) dispatchEvent(new HashChangeEvent("hashchange"));
  else location.hash = place;
}

export function currentPlace() {
  const [path, search] = location.hash.slice(2).split("?");
  const [name, id] = path.split("/");
  return { name, id: id && encodeURIComponent(id), query: Object.fromEntries(new URLSearchParams(search)) };
}

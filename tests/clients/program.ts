// Sends typed requests, and prints a figure of each answer. Each expected error proves a type.
import createClient from "openapi-fetch";
import type { components, paths } from "./cashline.js";

type Schemas = components["schemas"];

const jobs: Schemas["Job"][] = [
  { id: "A", duration: 9, cost: "3", price: "13" },
  { id: "B", duration: 1, cost: 6, price: 17 },
  { id: "C", duration: 2, cost: "1", price: "3" },
];
const order: Schemas["Order"] = { jobs, cash_floor: "-5", policy: "max_average" };
const routing: Schemas["Operation"][] = [
  { machine: "saw", duration: 2, cost: "1" },
  { machines: ["mill"], duration: 4, durations: { mill: 3 }, external_id: 71 },
];
const shop: Schemas["Order"] = {
  machines: [{ id: "saw" }, { id: "mill", down: [{ from: 20, to: 21 }] }],
  jobs: [{ id: "A", cost: "5", price: "20", operations: routing }],
};
const batch: Schemas["Batch"] = { orders: [order, order], compare: ["as_given"] };
const book: Schemas["Book"] = { orders: [order] };
const group: Schemas["GroupFields"] = { group_floor: "-100" };

const client = createClient<paths>({
  baseUrl: process.env.CASHLINE_URL,
  headers: { Authorization: `Bearer ${process.env.CASHLINE_API_KEY}` },
});

function answer<Data>(reply: { data?: Data; error?: Schemas["Problem"] }): Data {
  if (!reply.data) throw new Error(reply.error?.detail);
  return reply.data;
}

function plan({ result }: Schemas["Run"]): Schemas["Schedule"] {
  if (!result || !("sequence" in result)) throw new Error("The run has no plan.");
  return result;
}

function totals({ result }: Schemas["Run"]): Schemas["BatchResult"] {
  if (!result || !("succeeded" in result)) throw new Error("The run has no totals.");
  return result;
}

const waiting = { params: { query: { wait: 60 } } };
const press = { params: { path: { subsidiary: "press" } } };
const line = plan(answer(await client.POST("/v1/schedules", { ...waiting, body: order })));
const routed = plan(answer(await client.POST("/v1/schedules", { ...waiting, body: shop })));
const summed = totals(answer(await client.POST("/v1/batches", { ...waiting, body: batch })));
answer(await client.PUT("/v1/order-books/{subsidiary}", { ...press, body: book }));
const booked = answer(await client.GET("/v1/order-books/{subsidiary}", press));
const stored = answer(await client.PUT("/v1/group", { body: group }));
await client.DELETE("/v1/order-books/{subsidiary}", press);
await client.DELETE("/v1/group");

const [sawing, milling] = routed.jobs[0].operations ?? [];
console.log(
  JSON.stringify({
    order: line.average_cash,
    shop: sawing.end - sawing.start + milling.end - milling.start,
    batch: summed.succeeded,
    book: booked.orders?.[0].jobs.map((job) => job.id),
    group: stored.group_floor,
  }),
);

// Never called. A type that is `any` or `never` would leave its expected error unmet.
function proofs(run: Schemas["Run"], fault: Schemas["Fault"], reading: Schemas["FileReading"]) {
  const [day, cash]: [number, string] = line.curve[0];
  const bare: Schemas["Fault"] = { code: "invalid", detail: "Needs no place." };
  const read: typeof reading.order = { jobs: [{ cost: "a bad cell" }] };
  const asked: paths["/v1/runs/{id}/request"]["get"]["responses"][200]["content"] = {
    "application/json": { jobs },
  };

  // @ts-expect-error: a job needs a price.
  const job: Schemas["Job"] = { id: "A", duration: 1 };
  // @ts-expect-error: no such policy.
  order.policy = "fastest";
  // @ts-expect-error: no such field.
  order.floor = "-5";
  // @ts-expect-error: a duration is a number or its digits.
  routing[0].durations = { mill: true };
  // @ts-expect-error: a batch holds orders.
  batch.orders = jobs;
  // @ts-expect-error: so does a book.
  book.orders = jobs;
  // @ts-expect-error: a figure of a result is not one of the group's fields.
  group.minimum_cash = "0";
  // @ts-expect-error: a result must be narrowed.
  run.result?.sequence;
  // @ts-expect-error: an amount is a string.
  line.average_cash satisfies number;
  // @ts-expect-error: also in a curve.
  line.curve[0][1] satisfies number;
  // @ts-expect-error: and in a group's sum.
  summed.group!.minimum_cash satisfies number;
  // @ts-expect-error: a machine has an id.
  sawing.machine satisfies number;
  // @ts-expect-error: a book's orders have jobs.
  booked.orders![0].jobs satisfies number;
  // @ts-expect-error: a warning may be a doubt.
  run.warnings[0].severity! satisfies "note";
  // @ts-expect-error: its choices are strings.
  run.warnings[0].choices![0] satisfies number;
  // @ts-expect-error: a sheet goes by its name.
  fault.sheet! satisfies number;
}

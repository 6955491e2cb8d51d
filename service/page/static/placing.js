// Writes a plan back into its order, so that it can be scored as it stands or partly kept.

const byId = (jobs) => new Map(jobs.map((job) => [String(job.id), job]));

/** The machines that may run an operation, as it was sent. */
export const ableMachines = (order, step) => (step.machines ?? (step.machine == null ? order.machines.map((machine) => machine.id) : [step.machine])).map(String);

/** `spotOf(job, index)` gives an operation's machine, start and any `fixed`, or nothing to leave it. */
export function withSpots(order, spotOf) {
  function placed(step, spot) {
    return spot ? { ...step, machines: ableMachines(order, step), ...spot, start: Number(spot.start).toFixed(6) } : step;
  }
  const jobs = order.jobs.map((job) => job.operations
    ? { ...job, operations: job.operations.map((step, index) => placed(step, spotOf(String(job.id), index))) }
    : placed(job, spotOf(String(job.id), 0)));
  return { ...order, jobs };
}

/** The order whose plan as given is this plan, or this point of a frontier. */
export function asPlanned(order, plan) {
  if (!order.machines) {
    const sent = byId(order.jobs);
    return { ...order, policy: "as_given", jobs: plan.sequence.map((id) => sent.get(id)) };
  }
  const planned = byId(plan.jobs);
  return withSpots({ ...order, policy: "as_given" }, (id, index) => {
    const { machine, start } = planned.get(id).operations[index];
    return { machine, start };
  });
}

-- Queues again what has lost its lease or its message. Answers the tasks to publish.
local GRACE, MOST = 3000000, 500
local again = {}

local function requeue(tasks, key)
  for _, task in ipairs(tasks) do
    local id, part = string.match(task, '^([^:]*):(.*)')
    if ours(id) then
      enqueue(id, part)
      table.insert(again, { id, part, field(id, 'queue'), now })
    elseif redis.call('EXISTS', run_key(id)) == 0 then
      redis.call('ZREM', key, task)
    end
  end
end

local function older_than(key, time)
  return redis.call('ZRANGE', key, '-inf', time, 'BYSCORE', 'LIMIT', 0, MOST)
end

for _, queue in ipairs(ARGV) do
  -- Messages are served in order. So one is lost if none is left, or a later one was served.
  local lost_before = now - GRACE
  if redis.call('LLEN', queue) > 0 then
    local served_up_to = redis.call('ZSCORE', PREFIX .. 'served_up_to', queue) or 0
    lost_before = math.min(lost_before, served_up_to - GRACE)
  end
  requeue(older_than(waiting_key(queue), lost_before), waiting_key(queue))
end
requeue(older_than(LEASES, now), LEASES)
return again

-- Queues again what has lost its lease, and makes up for lost messages. Answers the tasks to publish.
local GRACE, MOST = 3000000, 500
local SWEEPS = PREFIX .. 'sweeps'
local again = {}

-- Calls `act` with the parts of runs that this version knows, and drops those of runs that are gone.
local function each_older_than(key, time, most, act)
  for _, task in ipairs(redis.call('ZRANGE', key, '-inf', time, 'BYSCORE', 'LIMIT', 0, most)) do
    local id, part = string.match(task, '^([^:]*):(.*)')
    if ours(id) then
      act(id, part)
      table.insert(again, { id, part, field(id, 'queue'), now })
    elseif redis.call('EXISTS', run_key(id)) == 0 then
      redis.call('ZREM', key, task)
    end
  end
end

local function time_of(name) return tonumber(redis.call('HGET', SWEEPS, name) or 0) end

-- Any message serves for any part, so there must just be as many. Those sent lately may be on their way.
for _, queue in ipairs(ARGV) do
  local waiting = redis.call('ZCOUNT', waiting_key(queue), '-inf', now - GRACE)
  local lost = math.min(MOST, waiting - redis.call('LLEN', queue))
  if lost > 0 and time_of(queue) < now - GRACE then
    redis.call('HSET', SWEEPS, queue, now)
    each_older_than(waiting_key(queue), now - GRACE, lost, function() end)
  end
end

-- If nobody could sweep, nobody may have been able to renew a lease either. So they get time to.
if time_of('latest') < now - GRACE then redis.call('HSET', SWEEPS, 'resumed', now) end
redis.call('HSET', SWEEPS, 'latest', now)
if time_of('resumed') < now - GRACE / 2 then each_older_than(LEASES, now, MOST, enqueue) end
return again

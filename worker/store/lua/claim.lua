-- Leases a waiting part to one worker. A second delivery finds it gone, and gets nothing.
local id, part, queued_at, token, lease_us = unpack(ARGV)
if not ours(id) then return false end
local queue = field(id, 'queue')
if redis.call('ZREM', waiting_key(queue), task_name(id, part)) == 0 then return false end

-- The message's time, not the part's: an old message may claim a part that was queued again.
redis.call('ZADD', PREFIX .. 'served_up_to', 'GT', queued_at, queue)
redis.call('ZADD', LEASES, now + lease_us, task_name(id, part))
redis.call('HSET', run_key(id), 'lease:' .. part, token)
local waited = false
if redis.call('HSETNX', run_key(id), 'started_at', now) == 1 then
  set_state(id, 'running')
  waited = math.max(0, now - field(id, 'created_at'))
end
local input = field(id, 'part:' .. part)
return {
  field(id, 'kind'), queue, input ~= '' and input or field(id, 'request'),
  redis.call('HINCRBY', run_key(id), 'attempts:' .. part, 1), waited,
  math.max(0, now - field(id, 'started_at')),
}

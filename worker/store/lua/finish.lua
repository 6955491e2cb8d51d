-- Ends a run with its result or its error. Answers how long it ran, if the lease still held.
local id, part, token, retention_ms, state, floor = unpack(ARGV, 1, 6)
if not holds_lease(id, part, token) then return false end
redis.call('HSET', run_key(id), unpack(ARGV, 7))
if state == 'succeeded' then
  redis.call('HSET', run_key(id), 'done', field(id, 'total'))
  if field(id, 'kind') == 'nightly' then
    redis.call('HSET', NIGHTLY, 'succeeded_at', now, 'floor', floor)
  end
end
redis.call('HSETNX', run_key(id), 'started_at', field(id, 'tried_at') or now)
local ran = math.max(0, now - field(id, 'started_at'))
end_run(id, state, retention_ms)
return ran

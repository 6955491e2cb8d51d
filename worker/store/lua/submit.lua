-- Stores a queued run. Answers {outcome, id or creation time}.
local id, idempotency_key, fingerprint, most_waiting = unpack(ARGV, 1, 4)
local field_count = tonumber(ARGV[5])
local MEMORY_SHARE = 0.8

local earlier = idempotency_key ~= '' and redis.call('GET', idempotency_key)
if earlier and redis.call('EXISTS', run_key(earlier)) == 1 then
  return { field(earlier, 'fingerprint') == fingerprint and 'repeated' or 'conflict', earlier }
end
if redis.call('ZCARD', state_index('queued')) >= tonumber(most_waiting) then
  return { 'queue_full', '' }
end
local memory = redis.call('INFO', 'memory')
local most_memory = tonumber(string.match(memory, '\nmaxmemory:(%d+)'))
local used_memory = tonumber(string.match(memory, '\nused_memory:(%d+)'))
if most_memory > 0 and used_memory > MEMORY_SHARE * most_memory then return { 'store_full', '' } end

-- No two runs share a creation time, so it can serve as a list's cursor.
local created_at = math.max(now, (redis.call('GET', PREFIX .. 'last_created_at') or 0) + 1)
redis.call('SET', PREFIX .. 'last_created_at', created_at)
redis.call('HSET', run_key(id), 'format', FORMAT, 'created_at', created_at, 'done', 0,
  unpack(ARGV, 6, 5 + 2 * field_count))
if idempotency_key ~= '' then
  redis.call('SET', idempotency_key, id)
  redis.call('HSET', run_key(id), 'idempotency_key', idempotency_key, 'fingerprint', fingerprint)
end
for _, index in ipairs(lasting_indexes(id)) do join(index, id) end
set_state(id, 'queued')
for at = 6 + 2 * field_count, #ARGV, 2 do open_part(id, ARGV[at], ARGV[at + 1]) end
return { 'created', created_at }

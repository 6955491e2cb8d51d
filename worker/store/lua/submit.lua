-- Stores a queued run. Answers {outcome, id or creation time}.
local id, idempotency_key, fingerprint, most_waiting, night, reserved = unpack(ARGV, 1, 6)
local last_field = 7 + 2 * ARGV[7]

if night ~= '' and night <= (redis.call('HGET', NIGHTLY, 'last_night') or '') then
  return { 'night_done', '' }
end
local earlier = idempotency_key ~= '' and redis.call('GET', idempotency_key)
if earlier and redis.call('EXISTS', run_key(earlier)) == 1 then
  return { field(earlier, 'fingerprint') == fingerprint and 'repeated' or 'conflict', earlier }
end
if redis.call('ZCARD', state_index('queued')) >= tonumber(most_waiting) then
  return { 'queue_full', '' }
end
if nearly_full(reserved) then return { 'store_full', '' } end

-- No two runs share a creation time, so it can serve as a list's cursor.
local created_at = math.max(now, (redis.call('GET', PREFIX .. 'last_created_at') or 0) + 1)
redis.call('SET', PREFIX .. 'last_created_at', created_at)
redis.call('HSET', run_key(id), 'format', FORMAT, 'created_at', created_at, 'done', 0,
  'reserved', reserved, unpack(ARGV, 8, last_field))
redis.call('INCRBY', RESERVED, reserved)
if night ~= '' then redis.call('HSET', NIGHTLY, 'last_night', night) end
if field(id, 'kind') == 'nightly' then redis.call('HDEL', NIGHTLY, 'missed_night') end
if idempotency_key ~= '' then
  redis.call('SET', idempotency_key, id)
  redis.call('HSET', run_key(id), 'idempotency_key', idempotency_key, 'fingerprint', fingerprint)
end
for _, index in ipairs(lasting_indexes(id)) do join(index, id) end
set_state(id, 'queued')
open_parts(id, last_field + 1)
return { 'created', created_at }

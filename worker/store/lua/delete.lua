-- Answers 1 if the run had not yet ended.
local id = ARGV[1]
if not ours(id) then return 0 end
local unfinished = not has_ended(id)
if unfinished then end_run(id, 'cancelled', 60000) end
for _, index in ipairs(lasting_indexes(id)) do redis.call('ZREM', index, id) end
redis.call('ZREM', state_index(field(id, 'state')), id)
redis.call('ZREM', CALLBACKS, id)
redis.call('UNLINK', run_key(id), field(id, 'idempotency_key') or run_key(id))
return unfinished and 1 or 0

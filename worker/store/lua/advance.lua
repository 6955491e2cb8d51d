-- Closes a part with its outputs, and opens those that follow from it. After the last order, that
-- is the summary. Answers the time and whether the summary is open, if the lease still held.
local id, part, token, done, summary = unpack(ARGV, 1, 5)
local last_output = 6 + 2 * ARGV[6]
if not holds_lease(id, part, token) then return false end
close_part(id, part)
if last_output > 6 then redis.call('HSET', run_key(id), unpack(ARGV, 7, last_output)) end
open_parts(id, last_output + 1)
local all_done = redis.call('HINCRBY', run_key(id), 'done', done) == tonumber(field(id, 'total'))
if all_done then open_part(id, summary, field(id, 'brief')) end
return { now, all_done and 1 or 0 }

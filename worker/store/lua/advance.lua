-- Closes a part with its outputs, and opens those that follow from it. After the last order, that
-- is the summary, and after the last arrival the meeting. Answers the time and which of those two
-- it opened, if the lease still held.
local id, part, token, summary, meeting, done, arrived, awaited = unpack(ARGV, 1, 8)
local last_output = 9 + 2 * ARGV[9]
if not holds_lease(id, part, token) then return false end
close_part(id, part)
if last_output > 9 then redis.call('HSET', run_key(id), unpack(ARGV, 10, last_output)) end
open_parts(id, last_output + 1)

local total, closing = tonumber(field(id, 'total')), ''
if awaited ~= '0' then redis.call('HINCRBY', run_key(id), 'arrived', -awaited) end
if arrived ~= '0' and redis.call('HINCRBY', run_key(id), 'arrived', arrived) == total then
  closing = meeting
end
if redis.call('HINCRBY', run_key(id), 'done', done) == total then closing = summary end
if closing ~= '' then open_part(id, closing, field(id, 'brief')) end
return { now, closing }

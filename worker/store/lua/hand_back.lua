-- A worker that is told to stop returns its part, and that does not count as an attempt.
local id, part, token = unpack(ARGV)
if not holds_lease(id, part, token) then return false end
redis.call('HINCRBY', run_key(id), 'attempts:' .. part, -1)
enqueue(id, part)
return now

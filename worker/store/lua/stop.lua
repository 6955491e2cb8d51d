-- Asks a run's search to answer now. Its worker looks for this whenever it renews the lease.
local id, stop = unpack(ARGV)
if ours(id) and not has_ended(id) then redis.call('HSET', run_key(id), stop, 1) end

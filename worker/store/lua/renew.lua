local id, part, token, lease_us = unpack(ARGV)
if not holds_lease(id, part, token) then return 0 end
redis.call('ZADD', LEASES, now + lease_us, task_name(id, part))
return 1

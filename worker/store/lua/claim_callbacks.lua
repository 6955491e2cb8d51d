-- Takes callbacks that are due. Each falls due again later, in case its sender dies.
local most, lease_us = unpack(ARGV)
local claimed = {}
for _, id in ipairs(redis.call('ZRANGE', CALLBACKS, '-inf', now, 'BYSCORE', 'LIMIT', 0, most)) do
  if redis.call('EXISTS', run_key(id)) == 0 then
    redis.call('ZREM', CALLBACKS, id)
  else
    redis.call('ZADD', CALLBACKS, now + lease_us, id)
    if ours(id) then
      local attempt = redis.call('HINCRBY', run_key(id), 'callback_attempts', 1)
      table.insert(claimed, { id, field(id, 'callback_url'), attempt })
    end
  end
end
return claimed

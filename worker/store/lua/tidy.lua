-- Takes expired runs out of some of the indexes, which vanish once empty. Answers the next cursor.
local found = redis.call('SCAN', ARGV[1], 'MATCH', PREFIX .. 'runs*', 'COUNT', 500)
for _, index in ipairs(found[2]) do
  for _, id in ipairs(redis.call('ZRANGE', index, 0, 499)) do
    if redis.call('EXISTS', run_key(id)) == 1 then break end
    redis.call('ZREM', index, id)
  end
end
return found[1]

-- Marks a night as done without a run.
if ARGV[1] > (redis.call('HGET', NIGHTLY, 'last_night') or '') then
  redis.call('HSET', NIGHTLY, 'last_night', ARGV[1])
  redis.call('HDEL', NIGHTLY, 'missed_night')
end

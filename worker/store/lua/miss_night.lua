-- Records why a night could not be stored. A script may write to a full Redis.
redis.call('HSET', NIGHTLY, 'missed_night', ARGV[1], 'missed_because', ARGV[2])

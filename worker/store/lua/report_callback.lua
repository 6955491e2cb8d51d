-- Records an attempt at a callback, and has it tried again after the pause, if there is one.
local id, state, failure, pause_us = unpack(ARGV)
if pause_us == '' then
  redis.call('ZREM', CALLBACKS, id)
else
  redis.call('ZADD', CALLBACKS, 'XX', now + pause_us, id)
end
if ours(id) then
  redis.call('HSET', run_key(id), 'callback_state', state, 'callback_error', failure)
end

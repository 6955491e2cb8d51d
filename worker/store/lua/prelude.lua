-- Stands before every script. Times are microseconds by Redis's clock, the one that all share.

local clock = redis.call('TIME')
local now = clock[1] * 1000000 + clock[2]
local LEASES = PREFIX .. 'leases'
local CALLBACKS = PREFIX .. 'callbacks'
local RESERVED = PREFIX .. 'reserved_bytes'
local NIGHTLY = PREFIX .. 'nightly'
local PASSING = { scratch = true, held = true, draft = true } -- Outputs that end with their run.

local function run_key(id) return PREFIX .. 'run:' .. id end
local function waiting_key(queue) return PREFIX .. 'waiting:' .. queue end
local function turns_key(queue) return PREFIX .. 'turns:' .. queue end
local function state_index(state) return PREFIX .. 'runs:state:' .. state end
local function task_name(id, part) return id .. ':' .. part end
local function field(id, name) return redis.call('HGET', run_key(id), name) end

-- False for a run that is gone, and for one that a newer version stored.
local function ours(id) return (tonumber(field(id, 'format')) or math.huge) <= FORMAT end

local function has_ended(id)
  local state = field(id, 'state')
  return state ~= 'queued' and state ~= 'running'
end

local function lasting_indexes(id)
  if field(id, 'what_if') then return {} end -- So that thousands of them slow no list.
  local indexes = { PREFIX .. 'runs', PREFIX .. 'runs:kind:' .. field(id, 'kind') }
  for _, subsidiary in ipairs(cjson.decode(field(id, 'subsidiaries'))) do
    table.insert(indexes, PREFIX .. 'runs:subsidiary:' .. subsidiary)
  end
  return indexes
end

-- Each newcomer clears out up to two expired runs, so an index never outgrows what it lists.
local function join(index, id)
  for _, oldest in ipairs(redis.call('ZRANGE', index, 0, 1)) do
    if redis.call('EXISTS', run_key(oldest)) == 0 then redis.call('ZREM', index, oldest) end
  end
  redis.call('ZADD', index, field(id, 'created_at'), id)
end

local function set_state(id, state)
  local before = field(id, 'state')
  if before then redis.call('ZREM', state_index(before), id) end
  redis.call('HSET', run_key(id), 'state', state)
  join(state_index(state), id)
end

local function enqueue(id, part)
  redis.call('HDEL', run_key(id), 'lease:' .. part)
  redis.call('ZREM', LEASES, task_name(id, part))
  redis.call('ZADD', waiting_key(field(id, 'queue')), now, task_name(id, part))
end

-- Who a run is for, as far as taking turns goes.
local function owner(id)
  if field(id, 'kind') == 'nightly' then return 'night' end
  return redis.sha1hex(field(id, 'subsidiaries'))
end

-- Start-time fair queueing: a part's turn follows its owner's last, but is never before the one
-- being served. So a backlog delays only its own owner. The night gets ten turns to another's one.
local function give_turn(id, part)
  local queue, whose = field(id, 'queue'), owner(id)
  local last_turns = PREFIX .. 'last_turns:' .. queue
  local served = tonumber(redis.call('ZSCORE', PREFIX .. 'turn_served', queue) or 0)
  local last = tonumber(redis.call('ZSCORE', last_turns, whose) or -math.huge)
  local turn = math.max(served, last + (whose == 'night' and 1 or 10))
  redis.call('ZADD', turns_key(queue), turn, task_name(id, part))
  redis.call('ZADD', last_turns, turn, whose)
  redis.call('ZREMRANGEBYSCORE', last_turns, '-inf', served - 10)
end

local function open_part(id, part, input)
  redis.call('HSET', run_key(id), 'part:' .. part, input)
  give_turn(id, part)
  enqueue(id, part)
end

local function close_part(id, part)
  local queue = field(id, 'queue')
  redis.call('ZREM', turns_key(queue), task_name(id, part))
  if redis.call('EXISTS', turns_key(queue)) == 0 then
    redis.call('DEL', PREFIX .. 'last_turns:' .. queue)
  end
  redis.call('ZREM', waiting_key(queue), task_name(id, part))
  redis.call('ZREM', LEASES, task_name(id, part))
  redis.call('HDEL', run_key(id), 'part:' .. part, 'lease:' .. part, 'attempts:' .. part)
end

-- Takes the names and inputs of parts from ARGV, from this position on.
local function open_parts(id, from)
  for at = from, #ARGV, 2 do open_part(id, ARGV[at], ARGV[at + 1]) end
end

-- New data is refused early, so that the runs already accepted have room for their results.
local function room_and_use()
  local memory = redis.call('INFO', 'memory')
  local most = tonumber(string.match(memory, '\nmaxmemory:(%d+)'))
  return most > 0 and 0.8 * most or math.huge, tonumber(string.match(memory, '\nused_memory:(%d+)'))
end

local function nearly_full(wanted)
  local room, used = room_and_use()
  return used + (redis.call('GET', RESERVED) or 0) + wanted > room
end

local function holds_lease(id, part, token) return field(id, 'lease:' .. part) == token end

-- Only an ended run expires: one that waits is kept however long the service is down.
local function end_run(id, state, retention_ms)
  for _, name in ipairs(redis.call('HKEYS', run_key(id))) do
    local part = string.match(name, '^part:(.*)')
    if part then close_part(id, part) end
    if PASSING[string.match(name, '^(%a+):') or ''] then redis.call('HDEL', run_key(id), name) end
  end
  if redis.call('DECRBY', RESERVED, field(id, 'reserved')) <= 0 then redis.call('DEL', RESERVED) end
  set_state(id, state)
  redis.call('HSET', run_key(id), 'finished_at', now, 'expires_at', now + retention_ms * 1000)
  local idempotency_key = field(id, 'idempotency_key')
  if idempotency_key then redis.call('PEXPIRE', idempotency_key, retention_ms) end
  redis.call('PEXPIRE', run_key(id), retention_ms)
  redis.call('PUBLISH', PREFIX .. 'ended', id)
  if field(id, 'callback_url') then
    redis.call('ZADD', CALLBACKS, now, id)
    redis.call('PUBLISH', CALLBACKS, id)
  end
end


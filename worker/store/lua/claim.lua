-- Leases a waiting part to one worker: the one whose turn it is, whichever message came.
-- A worker that is busy names its run as the host, and gets a part that is worth a pause, if any.
local queue, token, lease_us, host, may_stay = unpack(ARGV)
local WAITING, TURNS = waiting_key(queue), turns_key(queue)
local LOOKED_AT = 500
local GUESTS_WAIT = 200000 -- A free process should get it first.
local LARGEST_TRIAL = 50000 -- Packed bytes. Reading a larger order alone would outlast the trial.

local function lease(task, is_trial)
  local id, part = string.match(task, '^([^:]*):(.*)')
  local queued_at = redis.call('ZSCORE', WAITING, task)
  redis.call('ZREM', WAITING, task)
  redis.call('ZADD', LEASES, now + lease_us, task)
  redis.call('HSET', run_key(id), 'lease:' .. part, token)
  local waited = not field(id, 'started_at') and math.max(0, now - field(id, 'created_at'))
  if is_trial then
    redis.call('HSET', run_key(id), 'tried_at', now) -- It stays queued, unless it ends.
  elseif redis.call('HSETNX', run_key(id), 'started_at', now) == 1 then
    set_state(id, 'running')
  end
  local input = field(id, 'part:' .. part)
  return {
    id, part, tonumber(queued_at), field(id, 'kind'), input ~= '' and input or field(id, 'request'),
    redis.call('HINCRBY', run_key(id), 'attempts:' .. part, 1), waited,
    math.max(0, now - (field(id, 'started_at') or now)), is_trial and 1 or 0,
  }
end

-- Calls `choose` with each waiting part in turn, until it answers.
local function first(choose)
  local tasks = redis.call('ZRANGE', TURNS, 0, LOOKED_AT - 1)
  -- An earlier release stored its parts without a turn.
  local oldest = redis.call('ZRANGE', WAITING, 0, 0)[1]
  if oldest and not redis.call('ZSCORE', TURNS, oldest) then table.insert(tasks, 1, oldest) end
  for _, task in ipairs(tasks) do
    local id, part = string.match(task, '^([^:]*):(.*)')
    local since = redis.call('ZSCORE', WAITING, task)
    if not field(id, 'part:' .. part) then
      redis.call('ZREM', TURNS, task)
    elseif since and ours(id) then
      local answer = choose(task, id, part, tonumber(since))
      if answer then return answer end
    end
  end
  return false
end

if redis.call('EXISTS', WAITING) == 0 then return false end
if host == '' then
  return first(function(task)
    local turn = redis.call('ZSCORE', TURNS, task)
    if turn then redis.call('ZADD', PREFIX .. 'turn_served', 'GT', turn, queue) end
    return lease(task, false)
  end)
end

local is_served = {}
for _, task in ipairs(redis.call('ZRANGE', LEASES, 0, -1)) do
  local id = string.match(task, '^([^:]*):')
  if ours(id) and field(id, 'queue') == queue then is_served[owner(id)] = true end
end
local of_the_served
local guest = first(function(task, id, part, since)
  -- One that has killed a process must not take the host with it.
  if now - since < GUESTS_WAIT or tonumber(field(id, 'attempts:' .. part) or 0) > 0 then return end
  local is_small = part == 'whole' and not field(id, 'tried_at') and not field(id, 'started_at')
    and redis.call('HSTRLEN', run_key(id), 'request') <= LARGEST_TRIAL
  if is_served[owner(id)] then
    of_the_served = of_the_served or (is_small and task)
  elseif may_stay == '1' or is_small then
    return lease(task, may_stay ~= '1')
  end
end)
return guest or (of_the_served and lease(of_the_served, true)) or false

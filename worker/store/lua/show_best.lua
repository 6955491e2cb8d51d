-- Stores a search's best plan so far. One that starts again after a death must first catch up.
local id, part, token, best_field, merit_field, schedule = unpack(ARGV, 1, 6)
local merit = { unpack(ARGV, 7) }
if not holds_lease(id, part, token) or nearly_full(#schedule) then return end
for place, shown in ipairs(cjson.decode(field(id, merit_field) or '[]')) do
  if tonumber(merit[place]) < tonumber(shown) then return end
  if tonumber(merit[place]) > tonumber(shown) then break end
end
redis.call('HSET', run_key(id), best_field, schedule, merit_field, cjson.encode(merit))

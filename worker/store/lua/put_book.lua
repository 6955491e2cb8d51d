-- Replaces an order book. Answers {outcome, its heading}.
local subsidiary, order_count, job_count, orders, night_bytes = unpack(ARGV)
local BOOKS, BYTES_A_JOB = PREFIX .. 'books', 300
local earlier = redis.call('HGET', BOOKS, subsidiary)
if earlier and cjson.decode(earlier).format > FORMAT then return { 'newer_format', earlier } end
if nearly_full(#orders) then return { 'store_full', '' } end

-- A night takes all the books at once. A book that does not grow is always welcome.
local function for_a_night(heading) return heading.night_bytes or (heading.jobs or 0) * BYTES_A_JOB end
local growth = night_bytes - (earlier and for_a_night(cjson.decode(earlier)) or 0)
if growth > 0 then
  local wanted = growth
  for _, heading in ipairs(redis.call('HVALS', BOOKS)) do
    wanted = wanted + for_a_night(cjson.decode(heading))
  end
  if wanted > room_and_use() then return { 'night_too_large', '' } end
end

-- A deleted book's version is kept as long as its plans, so that none is used twice.
local RETIRED = PREFIX .. 'retired_book:' .. subsidiary
local before = earlier and (cjson.decode(earlier).version or 1) or redis.call('GET', RETIRED) or 0
local heading = string.format(
  '{"format":%d,"updated_at":%d,"orders":%d,"jobs":%d,"version":%d,"night_bytes":%d}',
  FORMAT, now, order_count, job_count, before + 1, night_bytes)
redis.call('DEL', RETIRED)
redis.call('HSET', BOOKS, subsidiary, heading)
redis.call('HSET', PREFIX .. 'book_orders', subsidiary, orders)
return { 'stored', heading }

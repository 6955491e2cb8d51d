-- Replaces an order book. Answers {outcome, its heading}.
local subsidiary, order_count, job_count, orders = unpack(ARGV)
local earlier = redis.call('HGET', PREFIX .. 'books', subsidiary)
if earlier and cjson.decode(earlier).format > FORMAT then return { 'newer_format', earlier } end
if nearly_full(#orders) then return { 'store_full', '' } end
local heading = string.format('{"format":%d,"updated_at":%d,"orders":%d,"jobs":%d}',
  FORMAT, now, order_count, job_count)
redis.call('HSET', PREFIX .. 'books', subsidiary, heading)
redis.call('HSET', PREFIX .. 'book_orders', subsidiary, orders)
return { 'stored', heading }

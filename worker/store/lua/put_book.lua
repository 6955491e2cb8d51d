-- Replaces an order book. Answers {outcome, its heading}.
local subsidiary, order_count, job_count, orders = unpack(ARGV)
local earlier = redis.call('HGET', PREFIX .. 'books', subsidiary)
if earlier and cjson.decode(earlier).format > FORMAT then return { 'newer_format', earlier } end
if nearly_full(#orders) then return { 'store_full', '' } end
-- The count outlives a deleted book, so that no version is used twice. Format 1 had only version 1.
if earlier then redis.call('HSETNX', PREFIX .. 'book_versions', subsidiary, 1) end
local version = redis.call('HINCRBY', PREFIX .. 'book_versions', subsidiary, 1)
local heading = string.format('{"format":%d,"updated_at":%d,"orders":%d,"jobs":%d,"version":%d}',
  FORMAT, now, order_count, job_count, version)
redis.call('HSET', PREFIX .. 'books', subsidiary, heading)
redis.call('HSET', PREFIX .. 'book_orders', subsidiary, orders)
return { 'stored', heading }

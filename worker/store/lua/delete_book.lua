local subsidiary, retention_ms = unpack(ARGV)
local heading = redis.call('HGET', PREFIX .. 'books', subsidiary)
if not heading then return end
local version = cjson.decode(heading).version or 1
redis.call('SET', PREFIX .. 'retired_book:' .. subsidiary, version, 'PX', 2 * retention_ms)
redis.call('HDEL', PREFIX .. 'books', subsidiary)
redis.call('HDEL', PREFIX .. 'book_orders', subsidiary)

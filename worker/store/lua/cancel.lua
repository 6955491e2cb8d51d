-- Answers 1 if this call ended the run. Its workers find their leases gone, and stop.
local id, retention_ms = unpack(ARGV)
if not ours(id) or has_ended(id) then return 0 end
end_run(id, 'cancelled', retention_ms)
return 1

# docs/operations.md says what to do about each.
groups:
  - name: cashline
    rules:
      - alert: CashlineApiAway
        expr: >-
          absent(cashline_redis_up)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No API answers Prometheus.
      - alert: CashlineNoWorker
        expr: >-
          max(cashline_workers) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No worker consumes, so runs only wait.
      - alert: CashlineRedisAway
        expr: >-
          min(cashline_redis_up) == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Redis does not answer, so requests get 503.
      - alert: CashlineRedisNearlyFull
        expr: >-
          max(cashline_redis_memory_used_bytes / (cashline_redis_memory_limit_bytes > 0)) > 0.7
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Redis is over 70% full, and refuses new runs at 80%.
      - alert: CashlineQueueOld
        expr: >-
          max by (queue) (cashline_oldest_queued_age_seconds{queue="interactive"}) > 60
          or max by (queue) (cashline_oldest_queued_age_seconds{queue="bulk"}) > 3600
        for: 2m
        labels: {severity: warning}
        annotations:
          summary: Work has waited too long in a queue.
      - alert: CashlineRunsFailing
        expr: >-
          sum(increase(cashline_runs_total{state="failed"}[15m])) > 0
          or sum(increase(cashline_http_requests_total{status="500"}[15m])) > 0
        for: 0m
        labels: {severity: warning}
        annotations:
          summary: A run failed, or a request met an internal error.
      - alert: CashlineSlowAnswers
        expr: >-
          histogram_quantile(0.95,
          sum by (le) (rate(cashline_queue_wait_seconds_bucket{kind="schedule"}[10m]))) > 2.5
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Single orders wait over 2.5 s for a worker.
      - alert: CashlineNightMissed
        expr: >-
          time() - max(cashline_nightly_last_success_timestamp_seconds) > 26 * 3600
          and max(cashline_booked_orders) > 0
          and max(max_over_time(cashline_booked_orders[1d] offset 26h)) > 0
        for: 10m
        labels: {severity: critical}
        annotations:
          summary: No nightly run has succeeded for 26 hours.
      - alert: CashlineNightBlocked
        expr: >-
          max(cashline_nightly_missed) == 1
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: The night is due, but its run cannot be stored.
      - alert: CashlineGroupFloorBroken
        expr: >-
          min(cashline_nightly_group_floor_kept) == 0
        for: 0m
        labels: {severity: critical}
        annotations:
          summary: The latest night's plans break the group's floor.
      - alert: CashlineGroupFloorNear
        expr: >-
          max(cashline_nightly_group_floor_used_ratio) > 0.9
          and min(cashline_nightly_group_floor_kept) == 1
        for: 0m
        labels: {severity: info}
        annotations:
          summary: The latest night's plans use over 90% of the group's credit line.
      - alert: CashlineSearchesCrowded
        expr: >-
          sum(rate(cashline_gave_way_seconds_total{queue="interactive"}[10m])) > 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: Long searches keep pausing for other work.
      # The window outlasts the longest pause between attempts, an hour.
      - alert: CashlineCallbacksFailing
        expr: >-
          sum(increase(cashline_callback_attempts_total{outcome="failed"}[70m])) > 0
          and max(cashline_callbacks_owed) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Callbacks keep failing, and are still owed.
      - alert: CashlineCallbackGivenUp
        expr: >-
          sum(increase(cashline_callback_attempts_total{outcome="given_up"}[1h])) > 0
        for: 0m
        labels: {severity: warning}
        annotations:
          summary: A callback was given up, so its receiver never heard of a run's end.
      - alert: CashlineRedisReplicaLost
        expr: >-
          min(cashline_redis_replicas) < max(max_over_time(cashline_redis_replicas[1d]))
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: Redis has fewer replicas than it had within the last day.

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

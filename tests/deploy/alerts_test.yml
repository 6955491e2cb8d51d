# For promtool. Each alert is quiet while all is well, and fires once it is not.
rule_files: [../../deploy/prometheus/alerts.yml]
tests:
  - interval: 1m
    input_series:
      - series: cashline_redis_up
        values: 1x10
    alert_rule_test:
      - {alertname: CashlineApiAway, eval_time: 10m, exp_alerts: []}
      - alertname: CashlineApiAway
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No API answers Prometheus.

  - interval: 1m
    input_series:
      - series: cashline_workers
        values: 2x5 0 2x5 0x10
    alert_rule_test:
      - {alertname: CashlineNoWorker, eval_time: 7m, exp_alerts: []}
      - alertname: CashlineNoWorker
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No worker consumes, so runs only wait.

  - interval: 1m
    input_series:
      - series: cashline_redis_up
        values: 1x10 0x10
    alert_rule_test:
      - {alertname: CashlineRedisAway, eval_time: 10m, exp_alerts: []}
      - alertname: CashlineRedisAway
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: Redis does not answer, so requests get 503.

  - interval: 1m
    input_series:
      - series: cashline_redis_memory_used_bytes{instance="a"}
        values: 69x10 71x10
      - series: cashline_redis_memory_limit_bytes{instance="a"}
        values: 100x21
      - series: cashline_redis_memory_used_bytes{instance="unlimited"}
        values: 9x21
      - series: cashline_redis_memory_limit_bytes{instance="unlimited"}
        values: 0x21
    alert_rule_test:
      - {alertname: CashlineRedisNearlyFull, eval_time: 10m, exp_alerts: []}
      - alertname: CashlineRedisNearlyFull
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Redis is over 70% full, and refuses new runs at 80%.

  - interval: 1m
    input_series:
      - series: cashline_oldest_queued_age_seconds{queue="interactive"}
        values: 5x10 61x10
      - series: cashline_oldest_queued_age_seconds{queue="bulk"}
        values: 900x21
    alert_rule_test:
      - {alertname: CashlineQueueOld, eval_time: 10m, exp_alerts: []}
      - alertname: CashlineQueueOld
        eval_time: 20m
        exp_alerts:
          - exp_labels: {severity: warning, queue: interactive}
            exp_annotations:
              summary: Work has waited too long in a queue.

  - interval: 1m
    input_series:
      - series: cashline_runs_total{state="failed"}
        values: 0x10 1x10
      - series: cashline_runs_total{state="cancelled"}
        values: 0+1x21
    alert_rule_test:
      - {alertname: CashlineRunsFailing, eval_time: 10m, exp_alerts: []}
      - alertname: CashlineRunsFailing
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A run failed, or a request met an internal error.

  - interval: 1m
    input_series:
      - series: cashline_queue_wait_seconds_bucket{kind="schedule", le="1"}
        values: 0+10x20 200x30
      - series: cashline_queue_wait_seconds_bucket{kind="schedule", le="10"}
        values: 0+10x51
      - series: cashline_queue_wait_seconds_bucket{kind="schedule", le="+Inf"}
        values: 0+10x51
    alert_rule_test:
      - {alertname: CashlineSlowAnswers, eval_time: 20m, exp_alerts: []}
      - alertname: CashlineSlowAnswers
        eval_time: 45m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Single orders wait over 2.5 s for a worker.

  - interval: 5m
    input_series:
      - series: cashline_nightly_last_success_timestamp_seconds
        values: 0x288 86400x400
      - series: cashline_booked_orders
        values: 3x689
    alert_rule_test:
      - {alertname: CashlineNightMissed, eval_time: 49h, exp_alerts: []}
      - alertname: CashlineNightMissed
        eval_time: 51h
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No nightly run has succeeded for 26 hours.

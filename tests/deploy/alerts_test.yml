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

  - interval: 1m
    input_series:
      - series: cashline_nightly_missed
        values: 0x5 1x2 0x5 1x10
    alert_rule_test:
      - {alertname: CashlineNightBlocked, eval_time: 8m, exp_alerts: []}
      - {alertname: CashlineNightBlocked, eval_time: 12m, exp_alerts: []}
      - alertname: CashlineNightBlocked
        eval_time: 22m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: The night is due, but its run cannot be stored.

  - interval: 1m
    input_series:
      - series: cashline_nightly_group_floor_kept
        values: 1x10 0x10
    alert_rule_test:
      - {alertname: CashlineGroupFloorBroken, eval_time: 10m, exp_alerts: []}
      - alertname: CashlineGroupFloorBroken
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: The latest night's plans break the group's floor.

  - interval: 1m
    input_series:
      - series: cashline_nightly_group_floor_used_ratio
        values: 0.89x9 0.91x9 1.2x9
      - series: cashline_nightly_group_floor_kept
        values: 1x19 0x9
    alert_rule_test:
      - {alertname: CashlineGroupFloorNear, eval_time: 9m, exp_alerts: []}
      - {alertname: CashlineGroupFloorNear, eval_time: 25m, exp_alerts: []}
      - alertname: CashlineGroupFloorNear
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: info}
            exp_annotations:
              summary: The latest night's plans use over 90% of the group's credit line.

  - interval: 1m
    input_series:
      - series: cashline_gave_way_seconds_total{queue="interactive"}
        values: 0+50x30 1590+90x40
      - series: cashline_gave_way_seconds_total{queue="bulk"}
        values: 0+600x71
    alert_rule_test:
      - {alertname: CashlineSearchesCrowded, eval_time: 30m, exp_alerts: []}
      - {alertname: CashlineSearchesCrowded, eval_time: 40m, exp_alerts: []}
      - alertname: CashlineSearchesCrowded
        eval_time: 60m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Long searches keep pausing for other work.

  - interval: 1m
    input_series:
      - series: cashline_callback_attempts_total{outcome="failed"}
        values: 0x20 6 7x1 8x3 9x7 10x16 11x33 12x59 13x20
      - series: cashline_callback_attempts_total{outcome="delivered"}
        values: 0+5x167
      - series: cashline_callbacks_owed
        values: 1x155 0x11
    alert_rule_test:
      - {alertname: CashlineCallbacksFailing, eval_time: 20m, exp_alerts: []}
      - {alertname: CashlineCallbacksFailing, eval_time: 160m, exp_alerts: []}
      - {alertname: CashlineCallbacksFailing, eval_time: 25m, exp_alerts: []}
      - alertname: CashlineCallbacksFailing
        eval_time: 145m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Callbacks keep failing, and are still owed.

  - interval: 1m
    input_series:
      - series: cashline_callback_attempts_total{outcome="given_up"}
        values: 0x10 1x80
      - series: cashline_callback_attempts_total{outcome="failed"}
        values: 0+1x91
    alert_rule_test:
      - {alertname: CashlineCallbackGivenUp, eval_time: 10m, exp_alerts: []}
      - {alertname: CashlineCallbackGivenUp, eval_time: 80m, exp_alerts: []}
      - alertname: CashlineCallbackGivenUp
        eval_time: 12m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A callback was given up, so its receiver never heard of a run's end.

  - interval: 1m
    input_series:
      - series: cashline_redis_replicas
        values: 0x10 2x5 1x2 2x5 1x10
    alert_rule_test:
      - {alertname: CashlineRedisReplicaLost, eval_time: 10m, exp_alerts: []}
      - {alertname: CashlineRedisReplicaLost, eval_time: 19m, exp_alerts: []}
      - alertname: CashlineRedisReplicaLost
        eval_time: 35m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Redis has fewer replicas than it had within the last day.

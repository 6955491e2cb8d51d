global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

# By DNS, so that each replica is found.
scrape_configs:
  - job_name: cashline-api
    dns_sd_configs:
      - {names: [api], type: A, port: 8000}
  - job_name: cashline-worker
    dns_sd_configs:
      - {names: [worker], type: A, port: 9100}

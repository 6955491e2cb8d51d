apiVersion: 1
providers:
  - name: Cashline
    type: file
    options: {path: /etc/grafana/provisioning/dashboards}

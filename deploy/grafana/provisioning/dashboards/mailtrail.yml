apiVersion: 1
providers:
  - name: mailtrail
    type: file
    options: { path: /etc/grafana/dashboards }

apiVersion: 1
providers:
  - name: paysched
    type: file
    options:
      path: /etc/grafana/dashboards

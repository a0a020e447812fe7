global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: paysched
    # Compose gives a service's name one address for each of its replicas.
    dns_sd_configs:
      - names: [api, worker]
        type: A
        port: 8080

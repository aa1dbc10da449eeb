# For docker-compose.yml, where a service's name resolves to all of its copies.
global:
  scrape_interval: 15s
  evaluation_interval: 15s

rule_files: [alerts.yml]

scrape_configs:
  - job_name: mailtrail
    dns_sd_configs:
      - names: [api, ingest, projector, suppression, webhooks, sender, outreach]
        type: A
        port: 4025
    relabel_configs:
      - { source_labels: [__meta_dns_name], target_label: service }

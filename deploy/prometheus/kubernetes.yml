# For a Prometheus in the cluster that runs deploy/kubernetes. Add these to its configuration.
rule_files: [alerts.yml]

scrape_configs:
  - job_name: mailtrail
    scrape_interval: 15s
    kubernetes_sd_configs:
      - role: pod
        selectors:
          - { role: pod, label: app.kubernetes.io/name=mailtrail }
    relabel_configs:
      # The migration's pod has no port.
      - { source_labels: [__meta_kubernetes_pod_container_port_name], regex: http, action: keep }
      - source_labels: [__meta_kubernetes_pod_label_app_kubernetes_io_component]
        target_label: service
      - { source_labels: [__meta_kubernetes_pod_name], target_label: instance }

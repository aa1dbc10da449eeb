# The rules expect the job "mailtrail", and a "service" label on each target.
groups:
  - name: mailtrail
    rules:
      # Against the last day, since a stopped container drops out of discovery and has no "up" at all.
      - alert: MailtrailServiceDown
        expr: |
          group by (service) (max_over_time(up{job="mailtrail"}[1d]))
          unless group by (service) (up{job="mailtrail"} == 1)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No copy of {{ $labels.service }} answers.
          runbook: docs/operate/alerts.md#mailtrailservicedown

      - alert: MailtrailNotReady
        expr: min by (service, check) (mailtrail_ready) == 0
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: A copy of {{ $labels.service }} fails its check {{ $labels.check }}.
          runbook: docs/operate/alerts.md#mailtrailnotready

      - alert: MailtrailConsumerHalted
        expr: max by (group) (mailtrail_consumer_halted) == 1
        for: 1m
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.group }} has halted on a failure that may be a bug.'
          runbook: docs/operate/alerts.md#mailtrailconsumerhalted

      # A few claims fail whenever a connection to the database is lost.
      - alert: MailtrailJobsFailing
        expr: |
          max by (queue) (mailtrail_job_outcomes_kept) > 0
          or sum by (queue) (increase(mailtrail_job_failures_total{stage!="claim"}[15m])) > 0
          or sum by (queue) (increase(mailtrail_job_failures_total{stage="claim"}[15m])) > 20
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: Jobs of the queue {{ $labels.queue }} are failing for what may be a bug.
          runbook: docs/operate/alerts.md#mailtrailjobsfailing

      # The window does the work of "for", and does not start again when a scrape is missed.
      - alert: MailtrailConsumerLag
        expr: max by (group, topic) (min_over_time(mailtrail_consumer_lag_seconds[2m])) > 300
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.group }} is {{ $value | humanizeDuration }} behind on {{ $labels.topic }}.'
          runbook: docs/operate/alerts.md#mailtrailconsumerlag

      - alert: MailtrailStreamGap
        expr: max by (group, topic) (mailtrail_stream_gaps) > 0
        labels: { severity: critical }
        annotations:
          summary: '{{ $labels.group }} has missed records of {{ $labels.topic }}.'
          runbook: docs/operate/alerts.md#mailtrailstreamgap

      - alert: MailtrailLagUnknown
        expr: absent(mailtrail_consumer_lag_seconds)
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: No service reports consumer lag.
          runbook: docs/operate/alerts.md#mailtraillagunknown

      # Real logs hold the odd stray line, so ingest may set aside one record in a hundred.
      - alert: MailtrailDeadLetters
        expr: |
          sum by (group) (increase(mailtrail_records_total{outcome="dead_letter"}[15m])) > 0
          unless (
            sum by (group) (rate(mailtrail_records_total{group="mailtrail-ingest", outcome="dead_letter"}[15m]))
            <= 0.01 * sum by (group) (rate(mailtrail_records_total[15m]))
          )
        labels: { severity: warning }
        annotations:
          summary: '{{ $labels.group }} is setting records aside.'
          runbook: docs/operate/alerts.md#mailtraildeadletters

      - alert: MailtrailLinesNotUnderstood
        expr: |
          sum(rate(mailtrail_lines_total{outcome="not_understood"}[15m]))
          / sum(rate(mailtrail_lines_total[15m])) > 0.05
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: '{{ $value | humanizePercentage }} of log lines are not understood.'
          runbook: docs/operate/alerts.md#mailtraillinesnotunderstood

      - alert: MailtrailWebhooksLate
        expr: max(mailtrail_webhook_oldest_due_seconds{status="active"}) > 300
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A delivery to a healthy endpoint has been due for {{ $value | humanizeDuration }}.
          runbook: docs/operate/alerts.md#mailtrailwebhookslate

      - alert: MailtrailWebhooksGivenUp
        expr: sum(increase(mailtrail_webhook_deliveries_total{outcome=~"exhausted|expired"}[1h])) > 0
        labels: { severity: warning }
        annotations:
          summary: Webhook deliveries have ended without arriving.
          runbook: docs/operate/alerts.md#mailtrailwebhooksgivenup

      - alert: MailtrailApiErrors
        expr: |
          sum(rate(mailtrail_http_requests_total{status=~"5.."}[5m]))
          / sum(rate(mailtrail_http_requests_total[5m])) > 0.02
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: '{{ $value | humanizePercentage }} of API requests fail.'
          runbook: docs/operate/alerts.md#mailtrailapierrors

      - alert: MailtrailRelayDown
        expr: max(mailtrail_send_relay_down) == 1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Mail is waiting for the SMTP relay.
          runbook: docs/operate/alerts.md#mailtrailrelaydown

      - alert: MailtrailPolicyUnchecked
        expr: sum(rate(mailtrail_policy_requests_total{outcome="unchecked"}[5m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Postfix is sending mail that was not checked against the suppression list.
          runbook: docs/operate/alerts.md#mailtrailpolicyunchecked

      - alert: MailtrailMailboxesFailing
        expr: max(mailtrail_outreach_failing_mailboxes) > 0
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: 'Outreach mailboxes that cannot send or be read: {{ $value }}.'
          runbook: docs/operate/alerts.md#mailtrailmailboxesfailing

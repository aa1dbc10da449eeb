# promtool test rules deploy/prometheus/alerts.test.yml
# A check that expects no alerts asserts that none fires.
rule_files: [alerts.yml]

tests:
  - name: a service is down once its last copy has gone, also from discovery
    interval: 1m
    input_series:
      - series: up{job="mailtrail", service="projector", instance="a"}
        values: 1x4 stale
      - series: up{job="mailtrail", service="api", instance="b"}
        values: 0x20
      - series: up{job="mailtrail", service="api", instance="c"}
        values: 1x20
    alert_rule_test:
      - { alertname: MailtrailServiceDown, eval_time: 6m }
      - alertname: MailtrailServiceDown
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: critical, service: projector }
            exp_annotations:
              summary: No copy of projector answers.
              runbook: docs/operate/alerts.md#mailtrailservicedown

  - name: one copy that stays unready is enough, and a restart is not
    interval: 1m
    input_series:
      - series: mailtrail_ready{service="ingest", check="log", instance="a"}
        values: 0 0 1 1 0x10
      - series: mailtrail_ready{service="ingest", check="log", instance="b"}
        values: 1x14
    alert_rule_test:
      - { alertname: MailtrailNotReady, eval_time: 8m }
      - alertname: MailtrailNotReady
        eval_time: 10m
        exp_alerts:
          - exp_labels: { severity: critical, service: ingest, check: log }
            exp_annotations:
              summary: A copy of ingest fails its check log.
              runbook: docs/operate/alerts.md#mailtrailnotready

  - name: a gap fires once, however many copies report it, until it is acknowledged
    interval: 1m
    input_series:
      - series: mailtrail_stream_gaps{group="mailtrail-ingest", topic="mta.raw", cause="expired", instance="a"}
        values: _ _ 2x60 stale
      - series: mailtrail_stream_gaps{group="mailtrail-ingest", topic="mta.raw", cause="expired", instance="b"}
        values: _ _ 2x60 stale
    alert_rule_test:
      - { alertname: MailtrailStreamGap, eval_time: 1m }
      - alertname: MailtrailStreamGap
        eval_time: 60m
        exp_alerts:
          - exp_labels: { severity: critical, group: mailtrail-ingest, topic: mta.raw }
            exp_annotations:
              summary: mailtrail-ingest has missed records of mta.raw.
              runbook: docs/operate/alerts.md#mailtrailstreamgap
      - { alertname: MailtrailStreamGap, eval_time: 64m }

  - name: jobs fail if an outcome stays kept or an attempt breaks, and not for the odd lost claim
    interval: 1m
    input_series:
      - series: mailtrail_job_outcomes_kept{queue="sending"}
        values: 0 1 0 0 0 100x5
      - series: mailtrail_job_failures_total{queue="outreach polls", stage="attempt"}
        values: 0x4 1x5
      - series: mailtrail_job_failures_total{queue="webhooks", stage="claim"}
        values: 0 3x9
    alert_rule_test:
      - { alertname: MailtrailJobsFailing, eval_time: 4m }
      - alertname: MailtrailJobsFailing
        eval_time: 9m
        exp_alerts:
          - exp_labels: { severity: critical, queue: sending }
            exp_annotations:
              summary: Jobs of the queue sending are failing for what may be a bug.
              runbook: docs/operate/alerts.md#mailtrailjobsfailing
          - exp_labels: { severity: critical, queue: outreach polls }
            exp_annotations:
              summary: Jobs of the queue outreach polls are failing for what may be a bug.
              runbook: docs/operate/alerts.md#mailtrailjobsfailing

  - name: one copy that stays halted is enough, and a poison record that soon passes is not
    interval: 1m
    input_series:
      - series: mailtrail_consumer_halted{group="mailtrail-projector", instance="a"}
        values: 0 1 0 0 1x5
      - series: mailtrail_consumer_halted{group="mailtrail-projector", instance="b"}
        values: 0x9
    alert_rule_test:
      - { alertname: MailtrailConsumerHalted, eval_time: 1m }
      - { alertname: MailtrailConsumerHalted, eval_time: 3m }
      - alertname: MailtrailConsumerHalted
        eval_time: 6m
        exp_alerts:
          - exp_labels: { severity: critical, group: mailtrail-projector }
            exp_annotations:
              summary: mailtrail-projector has halted on a failure that may be a bug.
              runbook: docs/operate/alerts.md#mailtrailconsumerhalted

  - name: one stuck partition fires until it catches up, and a single old record does not
    interval: 1m
    input_series:
      - series: mailtrail_consumer_lag_seconds{group="mailtrail-projector", topic="email.observations", partition="0"}
        values: 0+60x10 0 0
      - series: mailtrail_consumer_lag_seconds{group="mailtrail-projector", topic="email.observations", partition="1"}
        values: 0x12
      - series: mailtrail_consumer_lag_seconds{group="mailtrail-ingest", topic="mta.raw", partition="0"}
        values: 0x9 9000 0 0
    alert_rule_test:
      - { alertname: MailtrailConsumerLag, eval_time: 6m }
      - alertname: MailtrailConsumerLag
        eval_time: 10m
        exp_alerts:
          - exp_labels:
              { severity: critical, group: mailtrail-projector, topic: email.observations }
            exp_annotations:
              summary: mailtrail-projector is 8m 0s behind on email.observations.
              runbook: docs/operate/alerts.md#mailtrailconsumerlag
      - { alertname: MailtrailConsumerLag, eval_time: 11m }

  - name: lag that nobody reports is not taken for no lag
    interval: 1m
    input_series:
      - series: mailtrail_consumer_lag_seconds{group="mailtrail-ingest", topic="mta.raw", partition="0"}
        values: 0x4 stale
    alert_rule_test:
      - { alertname: MailtrailLagUnknown, eval_time: 8m }
      - alertname: MailtrailLagUnknown
        eval_time: 11m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: No service reports consumer lag.
              runbook: docs/operate/alerts.md#mailtraillagunknown

  - name: the projector's first dead letter fires, and stray lines do not
    interval: 1m
    input_series:
      - series: mailtrail_records_total{group="mailtrail-projector", outcome="dead_letter"}
        values: 0x9 1x30
      - series: mailtrail_records_total{group="mailtrail-projector", outcome="handled"}
        values: 0+1000x40
      - series: mailtrail_records_total{group="mailtrail-ingest", outcome="dead_letter"}
        values: 0+1x40
      - series: mailtrail_records_total{group="mailtrail-ingest", outcome="handled"}
        values: 0+1000x40
    alert_rule_test:
      - { alertname: MailtrailDeadLetters, eval_time: 9m }
      - alertname: MailtrailDeadLetters
        eval_time: 11m
        exp_alerts:
          - exp_labels: { severity: warning, group: mailtrail-projector }
            exp_annotations:
              summary: mailtrail-projector is setting records aside.
              runbook: docs/operate/alerts.md#mailtraildeadletters
      - { alertname: MailtrailDeadLetters, eval_time: 30m }

  - name: ingest fires when it sets aside more than stray lines
    interval: 1m
    input_series:
      - series: mailtrail_records_total{group="mailtrail-ingest", outcome="dead_letter"}
        values: 0x9 100+100x10
      - series: mailtrail_records_total{group="mailtrail-ingest", outcome="handled"}
        values: 0+1000x20
    alert_rule_test:
      - { alertname: MailtrailDeadLetters, eval_time: 9m }
      - alertname: MailtrailDeadLetters
        eval_time: 15m
        exp_alerts:
          - exp_labels: { severity: warning, group: mailtrail-ingest }
            exp_annotations:
              summary: mailtrail-ingest is setting records aside.
              runbook: docs/operate/alerts.md#mailtraildeadletters

  - name: a lasting share of lines that are not understood fires
    interval: 1m
    input_series:
      - series: mailtrail_lines_total{outcome="not_understood"}
        values: 0+25x40
      - series: mailtrail_lines_total{outcome="used"}
        values: 0+75x40
    alert_rule_test:
      - { alertname: MailtrailLinesNotUnderstood, eval_time: 10m }
      - alertname: MailtrailLinesNotUnderstood
        eval_time: 30m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 25% of log lines are not understood.
              runbook: docs/operate/alerts.md#mailtraillinesnotunderstood

  - name: late deliveries fire for a healthy endpoint, and not for one that is failing
    interval: 1m
    input_series:
      - series: mailtrail_webhook_oldest_due_seconds{status="active"}
        values: 0x9 600x10
      - series: mailtrail_webhook_oldest_due_seconds{status="degraded"}
        values: 9000x20
    alert_rule_test:
      - { alertname: MailtrailWebhooksLate, eval_time: 9m }
      - alertname: MailtrailWebhooksLate
        eval_time: 16m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: A delivery to a healthy endpoint has been due for 10m 0s.
              runbook: docs/operate/alerts.md#mailtrailwebhookslate

  - name: one delivery that is given up fires
    interval: 1m
    input_series:
      - series: mailtrail_webhook_deliveries_total{outcome="exhausted"}
        values: 0x9 1x5
      - series: mailtrail_webhook_deliveries_total{outcome="delivered"}
        values: 0+100x15
    alert_rule_test:
      - { alertname: MailtrailWebhooksGivenUp, eval_time: 9m }
      - alertname: MailtrailWebhooksGivenUp
        eval_time: 12m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Webhook deliveries have ended without arriving.
              runbook: docs/operate/alerts.md#mailtrailwebhooksgivenup

  - name: the server's errors fire, and its clients' do not
    interval: 1m
    input_series:
      - series: mailtrail_http_requests_total{status="503"}
        values: 0x9 25+25x15
      - series: mailtrail_http_requests_total{status="404"}
        values: 0+75x25
    alert_rule_test:
      - { alertname: MailtrailApiErrors, eval_time: 9m }
      - alertname: MailtrailApiErrors
        eval_time: 20m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: 25% of API requests fail.
              runbook: docs/operate/alerts.md#mailtrailapierrors

  - name: a relay that stays away fires
    interval: 1m
    input_series:
      - series: mailtrail_send_relay_down
        values: 1 1 0 1x10
    alert_rule_test:
      - { alertname: MailtrailRelayDown, eval_time: 7m }
      - alertname: MailtrailRelayDown
        eval_time: 9m
        exp_alerts:
          - exp_labels: { severity: critical }
            exp_annotations:
              summary: Mail is waiting for the SMTP relay.
              runbook: docs/operate/alerts.md#mailtrailrelaydown

  - name: mail that keeps passing unchecked fires, and one slow answer does not
    interval: 1m
    input_series:
      - series: mailtrail_policy_requests_total{outcome="unchecked"}
        values: 0 1x18 2+1x20
    alert_rule_test:
      - { alertname: MailtrailPolicyUnchecked, eval_time: 12m }
      - alertname: MailtrailPolicyUnchecked
        eval_time: 35m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: Postfix is sending mail that was not checked against the suppression list.
              runbook: docs/operate/alerts.md#mailtrailpolicyunchecked

  - name: a mailbox that fails for half an hour fires
    interval: 1m
    input_series:
      - series: mailtrail_outreach_failing_mailboxes
        values: 2x40
    alert_rule_test:
      - { alertname: MailtrailMailboxesFailing, eval_time: 29m }
      - alertname: MailtrailMailboxesFailing
        eval_time: 31m
        exp_alerts:
          - exp_labels: { severity: warning }
            exp_annotations:
              summary: 'Outreach mailboxes that cannot send or be read: 2.'
              runbook: docs/operate/alerts.md#mailtrailmailboxesfailing

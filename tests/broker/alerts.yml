# For `promtool test rules`.
rule_files: [../../config/alerts.yml]

tests:
  - name: a restart of the broker is no alarm, and a worker that stays unready or goes is
    interval: 1m
    input_series:
      - series: slitwise_ready{job="slitwise", instance="a"}
        values: 1 0 0 1 1 0x20
      - series: up{job="slitwise", instance="b"}
        values: 1x4 0x20
    alert_rule_test:
      - { eval_time: 8m, alertname: SlitwiseWorkerNotReady }
      - eval_time: 11m
        alertname: SlitwiseWorkerNotReady
        exp_alerts:
          - exp_labels: { severity: warning, job: slitwise, instance: a }
            exp_annotations: { summary: a takes no jobs. Its /readyz or its log says why. }
          - exp_labels: { severity: warning, job: slitwise, instance: b }
            exp_annotations: { summary: b takes no jobs. Its /readyz or its log says why. }

  - name: old dead jobs are no alarm, nor is one that is taken back, and a new one is for a while
    interval: 1m
    input_series:
      - series: slitwise_queue_depth{job="slitwise", instance="a", queue="dead"}
        values: 7x9 8 7x9 8x60
    alert_rule_test:
      - { eval_time: 18m, alertname: SlitwiseDeadQueueGrowing }
      - eval_time: 28m
        alertname: SlitwiseDeadQueueGrowing
        exp_alerts:
          - exp_labels: { severity: warning, job: slitwise }
            exp_annotations:
              summary: Jobs are being rejected or are failing. Run `slitwise dead list`.
      - { eval_time: 60m, alertname: SlitwiseDeadQueueGrowing }

  - name: a burst and a bulk backlog are no alarm, and a lasting queue is one however many see it
    interval: 1m
    input_series:
      - series: slitwise_queue_depth{job="slitwise", instance="a", queue="bulk"}
        values: 900x40
      - series: slitwise_queue_depth{job="slitwise", instance="a", queue="jobs"}
        values: 0 50x5 0x9 3x20
      - series: slitwise_queue_depth{job="slitwise", instance="b", queue="jobs"}
        values: 0 50x5 0x9 3x20
    alert_rule_test:
      - { eval_time: 15m, alertname: SlitwiseJobsWaitingTooLong }
      - eval_time: 30m
        alertname: SlitwiseJobsWaitingTooLong
        exp_alerts:
          - exp_labels: { severity: critical, job: slitwise }
            exp_annotations:
              summary: Jobs that someone is waiting for have been queueing for ten minutes. Add workers.

# Prometheus alert rules for workers that have `health.listen` set. They take the scrape job to be
# named "slitwise". The queue depths are those that the workers read at each `health.interval`.
groups:
  - name: slitwise
    rules:
      - alert: SlitwiseWorkerNotReady
        expr: slitwise_ready == 0 or up{job="slitwise"} == 0
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: "{{ $labels.instance }} takes no jobs. Its /readyz or its log says why."

      - alert: SlitwiseDeadQueueGrowing
        expr: >
          max by (job) (slitwise_queue_depth{queue="dead"})
          > min by (job) (min_over_time(slitwise_queue_depth{queue="dead"}[30m]))
        for: 5m
        labels:
          severity: warning
        annotations:
          summary: Jobs are being rejected or are failing. Run `slitwise dead list`.

      # A queue that is never empty for ten minutes has jobs that wait, or too few slots.
      - alert: SlitwiseJobsWaitingTooLong
        expr: max by (job) (slitwise_queue_depth{queue="jobs"}) > 0
        for: 10m
        labels:
          severity: critical
        annotations:
          summary: Jobs that someone is waiting for have been queueing for ten minutes. Add workers.

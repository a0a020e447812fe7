groups:
  - name: paysched
    rules:
      - alert: PayschedDown
        expr: absent(paysched_ready == 1)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No paysched process is ready.

      - alert: PayschedJobStoreUnreachable
        expr: paysched_job_store_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot write to the job store. Check the database and its disk."

      - alert: PayschedNoWorkers
        expr: max(paysched_jobs{state="queued"}) > 0 and max(paysched_job_slots) == 0
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: Jobs are queued and no worker is alive.

      - alert: PayschedQueueSlow
        expr: max(paysched_job_oldest_queued_seconds) > 900
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: A job has waited for over 15 minutes. Add workers.

      - alert: PayschedJobsFailing
        expr: sum(increase(paysched_jobs_finished_total{state="failed"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: A job has failed. Its error says why.

      - alert: PayschedWorkersCrashing
        expr: sum(increase(paysched_worker_crashes_total[15m])) > 2
        labels: {severity: warning}
        annotations:
          summary: Solver processes keep dying. Check the memory limit and the log.

      - alert: PayschedRefusingCalls
        expr: sum(rate(paysched_rpcs_total{code="RESOURCE_EXHAUSTED"}[5m])) / sum(rate(paysched_rpcs_total[5m])) > 0.05
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Over 5% of calls meet a full queue, a quota or a size limit.

      - alert: PayschedCallsFailing
        expr: sum(rate(paysched_rpcs_total{code=~"INTERNAL|UNAVAILABLE"}[5m])) / sum(rate(paysched_rpcs_total[5m])) > 0.01
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Over 1% of calls fail through no fault of the caller.

      - alert: PayschedAnswersSlow
        expr: histogram_quantile(0.99, sum by (le) (rate(paysched_rpc_duration_seconds_bucket{method="GetJob"}[5m]))) > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: One GetJob in a hundred takes over 250 ms.

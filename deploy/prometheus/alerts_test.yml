# For `promtool test rules`.
rule_files:
  - alerts.yml

tests:
  - name: A healthy service raises nothing
    interval: 1m
    input_series:
      - {series: 'paysched_ready', values: 1x30}
      - {series: 'paysched_job_store_up', values: 1x30}
      - {series: 'paysched_jobs{state="queued"}', values: 5x30}
      - {series: 'paysched_job_slots', values: 4x30}
      - {series: 'paysched_job_oldest_queued_seconds', values: 60x30}
      - {series: 'paysched_jobs_finished_total{state="failed"}', values: 3x30}
      - {series: 'paysched_worker_crashes_total', values: 0x20 1x10}
      - {series: 'paysched_rpcs_total{code="OK"}', values: 0+1000x30}
      - {series: 'paysched_rpcs_total{code="RESOURCE_EXHAUSTED"}', values: 0+10x30}
      - {series: 'paysched_rpcs_total{code="UNAVAILABLE"}', values: 0+1x30}
      - {series: 'paysched_rpc_duration_seconds_bucket{method="GetJob", le="0.1"}', values: 0+100x30}
      - {series: 'paysched_rpc_duration_seconds_bucket{method="GetJob", le="+Inf"}', values: 0+100x30}
    promql_expr_test:
      - {expr: ALERTS, eval_time: 30m, exp_samples: []}

  - name: Each fault raises its alert
    interval: 1m
    input_series:
      - {series: 'paysched_ready', values: 0x30}
      - {series: 'paysched_job_store_up', values: 0x30}
      - {series: 'paysched_jobs{state="queued"}', values: 5x30}
      - {series: 'paysched_job_slots', values: 0x30}
      - {series: 'paysched_job_oldest_queued_seconds', values: 0+60x30}
      - {series: 'paysched_jobs_finished_total{state="failed"}', values: 0x20 1x10}
      - {series: 'paysched_worker_crashes_total', values: 0+1x30}
      - {series: 'paysched_rpcs_total{code="OK"}', values: 0+100x30}
      - {series: 'paysched_rpcs_total{code="RESOURCE_EXHAUSTED"}', values: 0+10x30}
      - {series: 'paysched_rpcs_total{code="UNAVAILABLE"}', values: 0+5x30}
      - {series: 'paysched_rpc_duration_seconds_bucket{method="GetJob", le="0.25"}', values: 0+50x30}
      - {series: 'paysched_rpc_duration_seconds_bucket{method="GetJob", le="1"}', values: 0+100x30}
      - {series: 'paysched_rpc_duration_seconds_bucket{method="GetJob", le="+Inf"}', values: 0+100x30}
    promql_expr_test:
      - expr: count by (alertname) (ALERTS{alertstate="firing"})
        eval_time: 30m
        exp_samples:
          - {labels: '{alertname="PayschedDown"}', value: 1}
          - {labels: '{alertname="PayschedJobStoreUnreachable"}', value: 1}
          - {labels: '{alertname="PayschedNoWorkers"}', value: 1}
          - {labels: '{alertname="PayschedQueueSlow"}', value: 1}
          - {labels: '{alertname="PayschedJobsFailing"}', value: 1}
          - {labels: '{alertname="PayschedWorkersCrashing"}', value: 1}
          - {labels: '{alertname="PayschedRefusingCalls"}', value: 1}
          - {labels: '{alertname="PayschedCallsFailing"}', value: 1}
          - {labels: '{alertname="PayschedAnswersSlow"}', value: 1}

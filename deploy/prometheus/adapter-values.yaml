# Values for the prometheus-adapter Helm chart, which offers the depth of the queue to the workers' autoscaler.
rules:
  external:
    - seriesQuery: paysched_jobs{namespace!=""}
      resources:
        overrides:
          namespace: {resource: namespace}
      name: {matches: ^paysched_jobs$, as: paysched_unfinished_jobs}
      metricsQuery: sum(max by (state) (paysched_jobs{<<.LabelMatchers>>}))

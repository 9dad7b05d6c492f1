# Run with: promtool test rules alerts-test.yaml
# Samples are a minute apart. Each alert is first shown quiet, then firing.
rule_files: [alerts.yaml]
tests:
  - name: one gateway of two is enough; none is not
    interval: 1m
    input_series:
      - series: up{job="gridclear-gateway", instance="a"}
        values: 0x20
      - series: up{job="gridclear-gateway", instance="b"}
        values: 1x5 0x14
    alert_rule_test:
      - {alertname: GridclearDown, eval_time: 7m, exp_alerts: []}
      - alertname: GridclearDown
        eval_time: 9m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No gateway answers Prometheus
              runbook: docs/runbook.md#gridcleardown

  - name: a database that restarts within a minute pages nobody
    interval: 1m
    input_series:
      - series: gridclear_store_up{instance="a"}
        values: 1 0 1 1 0 0 0
    alert_rule_test:
      - {alertname: GridclearStoreDown, eval_time: 2m, exp_alerts: []}
      - alertname: GridclearStoreDown
        eval_time: 6m
        exp_alerts:
          - exp_labels: {severity: critical, instance: a}
            exp_annotations:
              summary: a cannot read the database
              runbook: docs/runbook.md#gridclearstoredown

  - name: one connected gateway runs everybody's jobs
    interval: 1m
    input_series:
      - series: gridclear_ray_up{instance="a"}
        values: 0x20
      - series: gridclear_ray_up{instance="b"}
        values: 1x5 0x14
    alert_rule_test:
      - {alertname: GridclearRayDown, eval_time: 8m, exp_alerts: []}
      - alertname: GridclearRayDown
        eval_time: 10m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: No gateway is connected to Ray
              runbook: docs/runbook.md#gridclearraydown

  - name: failed readiness probes are not users' errors
    interval: 1m
    input_series:
      - series: gridclear_http_requests_total{route="/readyz", status="503"}
        values: 0+50x30
      - series: gridclear_http_requests_total{route="/v1/runs", status="202"}
        values: 0+90x30
      - series: gridclear_http_requests_total{route="/v1/runs", status="500"}
        values: 0x10 10+10x19
    alert_rule_test:
      - {alertname: GridclearHttpErrors, eval_time: 10m, exp_alerts: []}
      - alertname: GridclearHttpErrors
        eval_time: 25m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: 10% of requests fail
              runbook: docs/runbook.md#gridclearhttperrors

  - name: 1 read in 10 becomes slow
    interval: 1m
    input_series:
      - series: gridclear_http_request_seconds_bucket{route="/v1/runs", method="GET", le="1.0"}
        values: 0+100x20 2090+90x29
      - series: gridclear_http_request_seconds_bucket{route="/v1/runs", method="GET", le="2.5"}
        values: 0+100x50
      - series: gridclear_http_request_seconds_bucket{route="/v1/runs", method="GET", le="+Inf"}
        values: 0+100x50
    alert_rule_test:
      - {alertname: GridclearSlowReads, eval_time: 20m, exp_alerts: []}
      - alertname: GridclearSlowReads
        eval_time: 45m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: More than 1 read in 100 takes over a second
              runbook: docs/runbook.md#gridclearslowreads

  - name: two gateways that report a wait of 40 s do not make it 80 s
    interval: 1m
    input_series:
      - series: gridclear_queue_oldest_seconds{kind="market", instance="a"}
        values: 0 40 100
      - series: gridclear_queue_oldest_seconds{kind="market", instance="b"}
        values: 0 40 100
      - series: gridclear_queue_oldest_seconds{kind="scenario", instance="a"}
        values: 9000x2
    alert_rule_test:
      - {alertname: GridclearLiveStepWaiting, eval_time: 1m, exp_alerts: []}
      - alertname: GridclearLiveStepWaiting
        eval_time: 2m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: A live market's step has waited over a minute to start
              runbook: docs/runbook.md#gridclearlivestepwaiting

  - name: a failed run is not a failed step
    interval: 1m
    input_series:
      - series: gridclear_jobs_finished_total{kind="run", status="failed"}
        values: 0 1x5
      - series: gridclear_jobs_finished_total{kind="market", status="failed"}
        values: 0x3 1x2
    alert_rule_test:
      - {alertname: GridclearLiveStepFailed, eval_time: 3m, exp_alerts: []}
      - alertname: GridclearLiveStepFailed
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical}
            exp_annotations:
              summary: A live market's step failed
              runbook: docs/runbook.md#gridclearlivestepfailed

  - name: a long queue is well while it moves
    interval: 1m
    input_series:
      - series: gridclear_queue_depth{kind="scenario"}
        values: 500x30
      - series: gridclear_jobs_running{kind="scenario"}
        values: 4x15 0x14
      - series: gridclear_jobs_running{kind="run"}
        values: 0x30
    alert_rule_test:
      - {alertname: GridclearQueueStalled, eval_time: 15m, exp_alerts: []}
      - alertname: GridclearQueueStalled
        eval_time: 27m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: Jobs are waiting and none is running
              runbook: docs/runbook.md#gridclearqueuestalled

  - name: scenarios may wait for hours, but runs may not
    interval: 1m
    input_series:
      - series: gridclear_queue_oldest_seconds{kind="scenario"}
        values: 9000x40
      - series: gridclear_queue_oldest_seconds{kind="run"}
        values: 0+60x40
    alert_rule_test:
      - {alertname: GridclearRunsWaiting, eval_time: 30m, exp_alerts: []}
      - alertname: GridclearRunsWaiting
        eval_time: 31m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: A run has waited over half an hour to start
              runbook: docs/runbook.md#gridclearrunswaiting

  - name: failures count once they outnumber successes
    interval: 1m
    input_series:
      - series: gridclear_jobs_finished_total{kind="scenario", status="failed"}
        values: 0+1x60
      - series: gridclear_jobs_finished_total{kind="scenario", status="succeeded"}
        values: 0+5x20 100x39
    alert_rule_test:
      - {alertname: GridclearStudiesFailing, eval_time: 20m, exp_alerts: []}
      - alertname: GridclearStudiesFailing
        eval_time: 55m
        exp_alerts:
          - exp_labels: {severity: warning}
            exp_annotations:
              summary: More runs and scenarios fail than succeed
              runbook: docs/runbook.md#gridclearstudiesfailing

  - name: the first live miss pages, on whichever gateway, and a study's never does
    interval: 1m
    input_series:
      - series: gridclear_deadline_misses_total{market="rtd", work="study", cause="slow_solve"}
        values: 0+1x5
      - series: gridclear_deadline_misses_total{market="rtd", work="live", cause="late_publication", instance="a"}
        values: 0x5
      - series: gridclear_deadline_misses_total{market="rtd", work="live", cause="late_publication", instance="b"}
        values: 0x3 1 1
    alert_rule_test:
      - {alertname: GridclearDeadlineMissed, eval_time: 3m, exp_alerts: []}
      - alertname: GridclearDeadlineMissed
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, market: rtd, cause: late_publication}
            exp_annotations:
              summary: The live rtd missed its deadline (late_publication)
              runbook: docs/runbook.md#gridcleardeadlinemissed

  - name: 150 to 300 s is near the deadline of the RTD, and far from the IFM's
    interval: 1m
    input_series:
      - series: gridclear_solve_seconds_bucket{market="rtd", le="150.0"}
        values: 0x20
      - series: gridclear_solve_seconds_bucket{market="rtd", le="300.0"}
        values: 0+1x20
      - series: gridclear_solve_seconds_bucket{market="rtd", le="+Inf"}
        values: 0+1x20
      - series: gridclear_solve_seconds_bucket{market="ifm", le="150.0"}
        values: 0x20
      - series: gridclear_solve_seconds_bucket{market="ifm", le="300.0"}
        values: 0+1x20
      - series: gridclear_solve_seconds_bucket{market="ifm", le="+Inf"}
        values: 0+1x20
      - series: gridclear_solve_deadline_seconds{market="rtd"}
        values: 300x20
      - series: gridclear_solve_deadline_seconds{market="ifm"}
        values: 5400x20
    alert_rule_test:
      - {alertname: GridclearSolvesNearDeadline, eval_time: 5m, exp_alerts: []}
      - alertname: GridclearSolvesNearDeadline
        eval_time: 15m
        exp_alerts:
          - exp_labels: {severity: warning, market: rtd}
            exp_annotations:
              summary: Solves of the rtd take over half of the time allowed
              runbook: docs/runbook.md#gridclearsolvesneardeadline

  - name: only a live fallback pages
    interval: 1m
    input_series:
      - series: gridclear_fallbacks_total{market="fmm", work="study"}
        values: 0+1x5
      - series: gridclear_fallbacks_total{market="fmm", work="live"}
        values: 0x3 1 1
    alert_rule_test:
      - {alertname: GridclearFallback, eval_time: 3m, exp_alerts: []}
      - alertname: GridclearFallback
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, market: fmm}
            exp_annotations:
              summary: A run of the live fmm failed and took its fallback
              runbook: docs/runbook.md#gridclearfallback

  - name: a gateway's restart is no new stop
    interval: 1m
    input_series:
      - series: gridclear_time_limit_stops_total{market="ifm", work="live"}
        values: 2 2 0 0 1
    alert_rule_test:
      - {alertname: GridclearGapNotReached, eval_time: 3m, exp_alerts: []}
      - alertname: GridclearGapNotReached
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, market: ifm}
            exp_annotations:
              summary: The time limit cut a solve of the live ifm short
              runbook: docs/runbook.md#gridcleargapnotreached

  - name: the mitigation runs schedule nothing
    interval: 1m
    input_series:
      - series: gridclear_relaxed_mw_total{market="acr", work="live", kind="branch"}
        values: 0 30x4
      - series: gridclear_relaxed_mw_total{market="ifm", work="live", kind="branch"}
        values: 0x3 30 30
    alert_rule_test:
      - {alertname: GridclearLimitRelaxed, eval_time: 3m, exp_alerts: []}
      - alertname: GridclearLimitRelaxed
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, market: ifm}
            exp_annotations:
              summary: The live ifm scheduled a flow beyond its limit
              runbook: docs/runbook.md#gridclearlimitrelaxed

  - name: a market may choose to be short of flexible ramping, but not of energy
    interval: 1m
    input_series:
      - series: gridclear_shortage_mw_total{market="rtd", work="live", kind="flex_up"}
        values: 0+5x5
      - series: gridclear_shortage_mw_total{market="rtd", work="live", kind="energy"}
        values: 0x3 12 12
    alert_rule_test:
      - {alertname: GridclearShortage, eval_time: 3m, exp_alerts: []}
      - alertname: GridclearShortage
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: warning, market: rtd, kind: energy}
            exp_annotations:
              summary: The live rtd cleared with a shortage (energy)
              runbook: docs/runbook.md#gridclearshortage

  - name: a ledger that neutrality had to close pages, even in a study
    interval: 1m
    input_series:
      - series: gridclear_settlements_total{work="study", closing="closed"}
        values: 0+1x5
      - series: gridclear_settlements_total{work="study", closing="neutralised"}
        values: 0x3 1 1
    alert_rule_test:
      - {alertname: GridclearLedgerOpen, eval_time: 3m, exp_alerts: []}
      - alertname: GridclearLedgerOpen
        eval_time: 4m
        exp_alerts:
          - exp_labels: {severity: critical, work: study, closing: neutralised}
            exp_annotations:
              summary: A study day's ledger is neutralised
              runbook: docs/runbook.md#gridclearledgeropen

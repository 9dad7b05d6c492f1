# Every alert. Each has an entry in docs/runbook.md and a test in alerts-test.yaml.
# After a change, run derive-rule.sh.
groups:
  - name: gridclear-service
    rules:
      - alert: GridclearDown
        expr: absent(up{job="gridclear-gateway"} == 1)
        for: 2m
        labels: {severity: critical}
        annotations:
          summary: No gateway answers Prometheus
          runbook: docs/runbook.md#gridcleardown

      - alert: GridclearStoreDown
        expr: gridclear_store_up == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: "{{ $labels.instance }} cannot read the database"
          runbook: docs/runbook.md#gridclearstoredown

      - alert: GridclearRayDown
        expr: max(gridclear_ray_up) == 0
        for: 3m
        labels: {severity: critical}
        annotations:
          summary: No gateway is connected to Ray
          runbook: docs/runbook.md#gridclearraydown

      - alert: GridclearHttpErrors
        expr: |
          sum(rate(gridclear_http_requests_total{route=~"/v1/.*", status=~"5.."}[5m]))
            / sum(rate(gridclear_http_requests_total{route=~"/v1/.*"}[5m])) > 0.02
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: "{{ $value | humanizePercentage }} of requests fail"
          runbook: docs/runbook.md#gridclearhttperrors

      - alert: GridclearSlowReads
        expr: |
          histogram_quantile(0.99, sum by (le) (
            rate(gridclear_http_request_seconds_bucket{route=~"/v1/.*", method="GET"}[10m])
          )) > 1
        for: 15m
        labels: {severity: warning}
        annotations:
          summary: More than 1 read in 100 takes over a second
          runbook: docs/runbook.md#gridclearslowreads

  # Every gateway reports the same queue, so its gauges take `max` and never `sum`.
  - name: gridclear-queue
    rules:
      - alert: GridclearLiveStepWaiting
        expr: max(gridclear_queue_oldest_seconds{kind="market"}) > 60
        labels: {severity: critical}
        annotations:
          summary: A live market's step has waited over a minute to start
          runbook: docs/runbook.md#gridclearlivestepwaiting

      - alert: GridclearLiveStepFailed
        expr: sum(increase(gridclear_jobs_finished_total{kind="market", status="failed"}[15m])) > 0
        labels: {severity: critical}
        annotations:
          summary: A live market's step failed
          runbook: docs/runbook.md#gridclearlivestepfailed

      - alert: GridclearQueueStalled
        expr: max(gridclear_queue_depth) > 0 and max(gridclear_jobs_running) == 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Jobs are waiting and none is running
          runbook: docs/runbook.md#gridclearqueuestalled

      - alert: GridclearRunsWaiting
        expr: max(gridclear_queue_oldest_seconds{kind="run"}) > 1800
        labels: {severity: warning}
        annotations:
          summary: A run has waited over half an hour to start
          runbook: docs/runbook.md#gridclearrunswaiting

      - alert: GridclearStudiesFailing
        expr: |
          sum(increase(gridclear_jobs_finished_total{kind!="market", status="failed"}[30m])) > 3
            and sum(increase(gridclear_jobs_finished_total{kind!="market", status="failed"}[30m]))
            > sum(increase(gridclear_jobs_finished_total{kind!="market", status="succeeded"}[30m]))
        labels: {severity: warning}
        annotations:
          summary: More runs and scenarios fail than succeed
          runbook: docs/runbook.md#gridclearstudiesfailing

  # Analysts break markets on purpose, so most of these look only at live work.
  - name: gridclear-markets
    rules:
      - alert: GridclearDeadlineMissed
        expr: |
          sum by (market, cause) (increase(gridclear_deadline_misses_total{work="live"}[15m])) > 0
        labels: {severity: critical}
        annotations:
          summary: "The live {{ $labels.market }} missed its deadline ({{ $labels.cause }})"
          runbook: docs/runbook.md#gridcleardeadlinemissed

      - alert: GridclearSolvesNearDeadline
        expr: |
          histogram_quantile(0.95, sum by (market, le) (rate(gridclear_solve_seconds_bucket[30m])))
            > max by (market) (gridclear_solve_deadline_seconds) / 2
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: "Solves of the {{ $labels.market }} take over half of the time allowed"
          runbook: docs/runbook.md#gridclearsolvesneardeadline

      - alert: GridclearFallback
        expr: sum by (market) (increase(gridclear_fallbacks_total{work="live"}[15m])) > 0
        labels: {severity: critical}
        annotations:
          summary: "A run of the live {{ $labels.market }} failed and took its fallback"
          runbook: docs/runbook.md#gridclearfallback

      - alert: GridclearGapNotReached
        expr: sum by (market) (increase(gridclear_time_limit_stops_total{work="live"}[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "The time limit cut a solve of the live {{ $labels.market }} short"
          runbook: docs/runbook.md#gridcleargapnotreached

      - alert: GridclearLimitRelaxed
        expr: |
          sum by (market) (
            increase(gridclear_relaxed_mw_total{work="live", market!~"ccr|acr"}[15m])
          ) > 0
        labels: {severity: warning}
        annotations:
          summary: "The live {{ $labels.market }} scheduled a flow beyond its limit"
          runbook: docs/runbook.md#gridclearlimitrelaxed

      - alert: GridclearShortage
        expr: |
          sum by (market, kind) (increase(gridclear_shortage_mw_total{
            work="live", market!~"ccr|acr", kind!~"flex_up|flex_down|self_schedule"
          }[15m])) > 0
        labels: {severity: warning}
        annotations:
          summary: "The live {{ $labels.market }} cleared with a shortage ({{ $labels.kind }})"
          runbook: docs/runbook.md#gridclearshortage

      - alert: GridclearLedgerOpen
        expr: |
          sum by (work, closing) (increase(gridclear_settlements_total{closing!="closed"}[1h])) > 0
        labels: {severity: critical}
        annotations:
          summary: "A {{ $labels.work }} day's ledger is {{ $labels.closing }}"
          runbook: docs/runbook.md#gridclearledgeropen

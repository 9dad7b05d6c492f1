# Needs the Prometheus Operator.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - scraping.yaml
  - prometheus-rule.yaml
labels:
  - pairs:
      app.kubernetes.io/part-of: gridclear
configMapGenerator:
  - name: gridclear-dashboard
    files: [gridclear.json=dashboard.json]
    options:
      disableNameSuffixHash: true
      labels:
        grafana_dashboard: "1"

apiVersion: monitoring.coreos.com/v1
kind: ServiceMonitor
metadata:
  name: gridclear-gateway
spec:
  # The `job` label is the Service's name, which the alerts select.
  selector:
    matchLabels:
      app.kubernetes.io/name: gridclear-gateway
  endpoints:
    - {port: http, path: /metrics, interval: 15s, scrapeTimeout: 10s}
---
# Ray's own metrics: each node's CPU, memory and tasks.
apiVersion: monitoring.coreos.com/v1
kind: PodMonitor
metadata:
  name: gridclear-ray
spec:
  selector:
    matchLabels:
      app.kubernetes.io/name: gridclear-ray
  podMetricsEndpoints:
    - {port: metrics, interval: 30s}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gridclear-scraping
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/part-of: gridclear
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              kubernetes.io/metadata.name: monitoring
      ports:
        - {port: http}
        - {port: metrics}

# Nothing reaches or leaves a Gridclear pod but what a policy below allows.
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gridclear-deny
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/part-of: gridclear
  policyTypes: [Ingress, Egress]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gridclear-ray-nodes
spec:
  # A gateway's pod is a Ray node too, and Ray's nodes call each other on ports of their choosing.
  podSelector: &ray-nodes
    matchExpressions:
      - key: app.kubernetes.io/name
        operator: In
        values: [gridclear-gateway, gridclear-ray]
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector: *ray-nodes
  egress:
    - to:
        - podSelector: *ray-nodes
    - ports:
        - {port: 53, protocol: UDP}
        - {port: 53, protocol: TCP}
    # PostgreSQL, S3 and, for the autoscaler, the Kubernetes API. Narrow this to your addresses.
    - to:
        - ipBlock:
            cidr: 0.0.0.0/0
            # Cloud metadata.
            except: [169.254.0.0/16]
      ports:
        - {port: 5432}
        - {port: 443}
        - {port: 6443}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gridclear-clients
spec:
  podSelector:
    matchLabels:
      app.kubernetes.io/name: gridclear-gateway
  policyTypes: [Ingress]
  ingress:
    - from:
        - namespaceSelector:
            matchLabels:
              gridclear/client: "true"
      ports:
        - {port: http}

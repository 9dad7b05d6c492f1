apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: gridclear-gateway
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: gridclear-gateway}
  minReplicas: 2
  maxReplicas: 6
  metrics:
    - type: ContainerResource
      containerResource:
        name: cpu
        container: gateway
        target: {type: Utilization, averageUtilization: 60}
  behavior:
    # The jobs of a gateway that stops begin again on another, so shrink slowly.
    scaleDown:
      stabilizationWindowSeconds: 1800
      policies:
        - {type: Pods, value: 1, periodSeconds: 600}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: gridclear-gateway
spec:
  maxUnavailable: 1
  unhealthyPodEvictionPolicy: AlwaysAllow
  selector:
    matchLabels:
      app.kubernetes.io/name: gridclear-gateway

apiVersion: v1
kind: Namespace
metadata:
  name: gridclear
  labels:
    pod-security.kubernetes.io/enforce: restricted

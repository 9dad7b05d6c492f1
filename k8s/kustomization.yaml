# The service and its monitoring, on a PostgreSQL and an S3 bucket of your own.
# docs/kubernetes.md lists the secrets that must exist first.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: gridclear
resources:
  - base
  - monitoring

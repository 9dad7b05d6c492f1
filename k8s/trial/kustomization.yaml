# A trial on one node: its own PostgreSQL, a volume in place of S3, small pods and no monitoring.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: gridclear
resources:
  - ../base
  - postgres.yaml
  - blobs.yaml
configMapGenerator:
  - name: gridclear-settings
    behavior: merge
    literals:
      - GRIDCLEAR_DATABASE_URL=postgresql://gridclear@gridclear-postgres:5432/gridclear
      - GRIDCLEAR_BLOB_URL=/blobs
patches:
  - path: gateway-patch.yaml
  - path: ray-patch.yaml
    target: {kind: RayCluster}

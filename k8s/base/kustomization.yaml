apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - namespace.yaml
  - gateway.yaml
  - gateway-scaling.yaml
  - ray-cluster.yaml
  - network-policies.yaml
labels:
  - pairs:
      app.kubernetes.io/part-of: gridclear
images:
  - name: gridclear
    newTag: 0.1.0
configMapGenerator:
  - name: gridclear-settings
    envs: [settings.env]
configurations:
  - ray-references.yaml

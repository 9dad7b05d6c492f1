# Tells kustomize where a RayCluster names the ConfigMap, whose name ends in a hash of its content.
nameReference:
  - kind: ConfigMap
    fieldSpecs:
      - kind: RayCluster
        path: spec/headGroupSpec/template/spec/containers/envFrom/configMapRef/name
      - kind: RayCluster
        path: spec/workerGroupSpecs/template/spec/containers/envFrom/configMapRef/name

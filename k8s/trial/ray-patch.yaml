- op: replace
  path: /spec/headGroupSpec/template/spec/containers/0/resources/requests
  value: {cpu: 250m, memory: 2Gi}
- op: add
  path: /spec/workerGroupSpecs/0/template/spec/volumes/-
  value: {name: blobs, persistentVolumeClaim: {claimName: gridclear-blobs}}
- op: add
  path: /spec/workerGroupSpecs/0/template/spec/containers/0/volumeMounts/-
  value: {name: blobs, mountPath: /blobs}
- op: replace
  path: /spec/workerGroupSpecs/0/template/spec/containers/0/resources
  value:
    requests: {cpu: "1", memory: 2Gi}
    limits: {cpu: "1", memory: 4Gi}
- op: replace
  path: /spec/workerGroupSpecs/0/maxReplicas
  value: 2

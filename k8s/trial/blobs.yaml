apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: gridclear-blobs
spec:
  # Enough for pods that share a node. On several nodes, use a class with ReadWriteMany.
  accessModes: [ReadWriteOnce]
  resources:
    requests: {storage: 20Gi}

apiVersion: apps/v1
kind: Deployment
metadata:
  name: gridclear-gateway
spec:
  template:
    spec:
      initContainers:
        - name: migrate
          volumeMounts:
            - {name: blobs, mountPath: /blobs}
      containers:
        - name: gateway
          resources:
            requests: {cpu: 250m, memory: 512Mi}
          volumeMounts:
            - {name: blobs, mountPath: /blobs}
      volumes:
        - name: blobs
          persistentVolumeClaim: {claimName: gridclear-blobs}

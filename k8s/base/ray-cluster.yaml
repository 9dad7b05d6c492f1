# KubeRay gives the head a Service named gridclear-head-svc.
apiVersion: ray.io/v1
kind: RayCluster
metadata:
  name: gridclear
spec:
  rayVersion: 2.61.0
  authOptions: {mode: token, secretName: gridclear-ray}
  # Ray holds nothing that the store does not, and must run the same image as the gateways.
  upgradeStrategy: {type: Recreate}
  enableInTreeAutoscaling: true
  autoscalerOptions:
    version: v2
    idleTimeoutSeconds: 300
    securityContext: &confined
      allowPrivilegeEscalation: false
      readOnlyRootFilesystem: true
      capabilities: {drop: [ALL]}
    volumeMounts: &scratch
      - {name: tmp, mountPath: /tmp}
  headGroupSpec:
    rayStartParams:
      num-cpus: "0"
    template:
      metadata:
        labels: &labels
          app.kubernetes.io/name: gridclear-ray
          app.kubernetes.io/part-of: gridclear
      spec:
        # The head keeps its service account's token: the autoscaler adds workers with it.
        securityContext: &unprivileged
          runAsNonRoot: true
          runAsUser: 10001
          runAsGroup: 10001
          fsGroup: 10001
          seccompProfile: {type: RuntimeDefault}
        containers:
          - name: ray-head
            image: gridclear
            envFrom:
              - configMapRef: {name: gridclear-settings}
            ports:
              - {name: gcs-server, containerPort: 6379}
              - {name: metrics, containerPort: 8080}
            resources:
              requests: {cpu: "1", memory: 4Gi}
              limits: {cpu: "2", memory: 4Gi}
            securityContext: *confined
            volumeMounts: *scratch
        volumes: &volumes
          - name: tmp
            emptyDir: {sizeLimit: 20Gi}
  workerGroupSpecs:
    - groupName: solvers
      # One is always there, so that a live market's step does not wait for a pod to start.
      minReplicas: 1
      maxReplicas: 25
      rayStartParams:
        object-store-memory: "1000000000"
      template:
        metadata:
          labels: *labels
        spec:
          automountServiceAccountToken: false
          securityContext: *unprivileged
          containers:
            - name: ray-worker
              image: gridclear
              envFrom:
                - configMapRef: {name: gridclear-settings}
                - secretRef: {name: gridclear-store}
              ports:
                - {name: metrics, containerPort: 8080}
              # KubeRay gives Ray as many CPUs as the limit, and each job holds one.
              resources:
                requests: {cpu: "4", memory: 16Gi}
                limits: {cpu: "4", memory: 16Gi}
              securityContext: *confined
              volumeMounts: *scratch
          volumes: *volumes

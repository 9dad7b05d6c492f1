apiVersion: apps/v1
kind: Deployment
metadata:
  name: gridclear-gateway
spec:
  # The HorizontalPodAutoscaler sets the replicas.
  selector:
    matchLabels:
      app.kubernetes.io/name: gridclear-gateway
  strategy:
    rollingUpdate: {maxUnavailable: 0, maxSurge: 1}
  template:
    metadata:
      labels:
        app.kubernetes.io/name: gridclear-gateway
        app.kubernetes.io/part-of: gridclear
      annotations:
        kubectl.kubernetes.io/default-container: gateway
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      # A Ray driver finds its raylet among the processes that it can see.
      shareProcessNamespace: true
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: gridclear-gateway
      initContainers:
        - name: migrate
          image: gridclear
          command: [gridclear, migrate]
          envFrom: &store
            - configMapRef: {name: gridclear-settings}
            - secretRef: {name: gridclear-store}
          resources:
            requests: {cpu: 100m, memory: 256Mi}
            limits: {memory: 512Mi}
          securityContext: &confined
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
        # A driver needs a raylet on its own node. This one has no CPUs, so nothing solves here.
        - name: raylet
          image: gridclear
          restartPolicy: Always
          command: [bash, -c]
          # It ends when the head is lost. Were the container to end too, the pod would be unready,
          # and bids would be refused for want of a solver.
          args:
            - |
              trap 'kill $!; wait; exit 0' TERM
              while true; do
                ray start --address=gridclear-head-svc:6379 --num-cpus=0 \
                  --object-store-memory=200000000 --block &
                wait $!
                sleep 5
              done
          envFrom:
            - configMapRef: {name: gridclear-settings}
          env:
            - &ray-auth {name: RAY_AUTH_MODE, value: token}
            - &ray-token
              name: RAY_AUTH_TOKEN
              valueFrom:
                secretKeyRef: {name: gridclear-ray, key: auth_token}
          # The gateway's two actors live here.
          resources:
            requests: {cpu: 100m, memory: 1Gi}
            limits: {memory: 2Gi}
          securityContext: *confined
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
            - {name: shared-memory, mountPath: /dev/shm}
      containers:
        - name: gateway
          image: gridclear
          command: [gridclear, serve]
          args: [--host, 0.0.0.0, --port, "8000", --ray-address, "gridclear-head-svc:6379"]
          envFrom: *store
          env:
            - *ray-auth
            - *ray-token
            - name: GRIDCLEAR_ADMIN_KEY
              valueFrom:
                secretKeyRef: {name: gridclear-admin, key: key}
          ports:
            - {name: http, containerPort: 8000}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 90
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 5
          lifecycle:
            # Requests still arrive until every node has dropped the pod from the Service.
            preStop:
              exec:
                command: [sleep, "5"]
          resources:
            requests: {cpu: "1", memory: 1Gi}
            limits: {memory: 4Gi}
          securityContext: *confined
          volumeMounts:
            # The raylet's sockets are under /tmp/ray.
            - {name: tmp, mountPath: /tmp}
            - {name: shared-memory, mountPath: /dev/shm}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 8Gi}
        - name: shared-memory
          emptyDir: {medium: Memory, sizeLimit: 256Mi}
---
apiVersion: v1
kind: Service
metadata:
  name: gridclear-gateway
  labels:
    app.kubernetes.io/name: gridclear-gateway
spec:
  selector:
    app.kubernetes.io/name: gridclear-gateway
  ports:
    - {name: http, port: 8000, targetPort: http}

# One instance and no backups.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: gridclear-postgres
spec:
  serviceName: gridclear-postgres
  replicas: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: gridclear-postgres
  template:
    metadata:
      labels:
        app.kubernetes.io/name: gridclear-postgres
        app.kubernetes.io/part-of: gridclear
    spec:
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        # The image's `postgres` user.
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        fsGroupChangePolicy: OnRootMismatch
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: postgres
          image: postgres:15-bookworm
          env:
            - {name: POSTGRES_USER, value: gridclear}
            - {name: POSTGRES_DB, value: gridclear}
            - {name: PGDATA, value: /var/lib/postgresql/data/gridclear}
            - name: POSTGRES_PASSWORD
              valueFrom:
                secretKeyRef: {name: gridclear-store, key: PGPASSWORD}
          ports:
            - {name: postgres, containerPort: 5432}
          readinessProbe:
            exec:
              command: [pg_isready, --host, 127.0.0.1, --username, gridclear]
            periodSeconds: 5
          resources:
            requests: {cpu: 250m, memory: 512Mi}
            limits: {memory: 1Gi}
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /var/lib/postgresql/data}
            - {name: sockets, mountPath: /var/run/postgresql}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: sockets, emptyDir: {}}
        - {name: tmp, emptyDir: {}}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 5Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: gridclear-postgres
spec:
  clusterIP: None
  selector:
    app.kubernetes.io/name: gridclear-postgres
  ports:
    - {name: postgres, port: 5432, targetPort: postgres}
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: gridclear-postgres
spec:
  # Both ends: some network plugins match no pod by the address block that allows port 5432 out.
  podSelector: &gridclear
    matchLabels:
      app.kubernetes.io/part-of: gridclear
  policyTypes: [Ingress, Egress]
  ingress:
    - from:
        - podSelector: *gridclear
      ports:
        - {port: 5432}
  egress:
    - to:
        - podSelector: *gridclear
      ports:
        - {port: 5432}

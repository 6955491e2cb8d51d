# One server, with no failover. Leave this file out of kustomization.yaml to use your own.
apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: cashline-redis
spec:
  serviceName: cashline-redis
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: redis}
  template:
    metadata:
      labels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: redis}
    spec:
      terminationGracePeriodSeconds: 30
      automountServiceAccountToken: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        runAsGroup: 999
        fsGroup: 999
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: redis
          image: redis:7.4-alpine
          args:
            - redis-server
            - --requirepass
            - $(REDISCLI_AUTH)
            - --appendonly
            - "yes"
            - --appendfsync
            - always
            - --maxmemory
            - 2gb
            - --maxmemory-policy
            - noeviction
          env:
            - name: REDISCLI_AUTH
              valueFrom:
                secretKeyRef: {name: cashline, key: REDIS_PASSWORD}
          ports:
            - {name: redis, containerPort: 6379}
          # It answers PONG only once its data is loaded.
          startupProbe:
            exec: {command: [sh, -c, redis-cli ping | grep -q PONG]}
            timeoutSeconds: 5
            periodSeconds: 5
            failureThreshold: 120
          livenessProbe:
            tcpSocket: {port: redis}
            failureThreshold: 6
          resources:
            requests: {cpu: 500m, memory: 2560Mi}
            # Twice maxmemory, as a rewrite of the append-only file forks the server.
            limits: {cpu: "2", memory: 4Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: data, mountPath: /data}
  volumeClaimTemplates:
    - metadata:
        name: data
      spec:
        accessModes: [ReadWriteOnce]
        resources:
          requests: {storage: 10Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: cashline-redis
spec:
  clusterIP: None
  selector: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: redis}
  ports:
    - {name: redis, port: 6379, targetPort: redis}

apiVersion: apps/v1
kind: Deployment
metadata:
  name: cashline-api
spec:
  replicas: 2
  selector:
    matchLabels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: api}
  template:
    metadata:
      labels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: api}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8000"}
    spec:
      terminationGracePeriodSeconds: 30
      automountServiceAccountToken: false
      enableServiceLinks: false  # They would look like misspelt CASHLINE_ settings.
      shareProcessNamespace: true  # The pod's first process then reaps orphans.
      securityContext:
        runAsNonRoot: true
        runAsUser: 10001
        runAsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      topologySpreadConstraints:
        - maxSkew: 1
          topologyKey: kubernetes.io/hostname
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: api}
      containers:
        - name: api
          image: cashline
          args: [api, --host, 0.0.0.0, --port, "8000"]
          envFrom:
            - configMapRef: {name: cashline}
          env:
            - name: CASHLINE_REDIS_URL
              valueFrom:
                secretKeyRef: {name: cashline, key: CASHLINE_REDIS_URL}
            - name: CASHLINE_WEBHOOK_SECRET
              valueFrom:
                secretKeyRef: {name: cashline, key: CASHLINE_WEBHOOK_SECRET, optional: true}
            - name: CASHLINE_API_KEYS
              valueFrom:
                secretKeyRef: {name: cashline, key: CASHLINE_API_KEYS}
          ports:
            - {name: http, containerPort: 8000}
          startupProbe:
            httpGet: {path: /healthz, port: http}
            periodSeconds: 2
            failureThreshold: 60
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          # A minute outlasts a failover of Redis, so callers get 503 and not a refused connection.
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            timeoutSeconds: 5
            failureThreshold: 6
          # Requests still arrive until the Service has dropped this pod.
          lifecycle:
            preStop:
              exec: {command: [sleep, "5"]}
          resources:
            requests: {cpu: 500m, memory: 512Mi}
            limits: {cpu: "2", memory: 3Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 2Gi}
---
apiVersion: v1
kind: Service
metadata:
  name: cashline-api
spec:
  selector: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: api}
  ports:
    - {name: http, port: 8000, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: cashline-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: api}

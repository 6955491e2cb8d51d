apiVersion: apps/v1
kind: Deployment
metadata:
  name: cashline-interactive
spec:
  selector:
    matchLabels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: interactive}
  template:
    metadata:
      labels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: interactive}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "9100"}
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
            matchLabels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: interactive}
      containers:
        - name: interactive
          image: cashline
          args: [worker, --queue, interactive, --workers, "2", --metrics-host, 0.0.0.0, --metrics-port, "9100"]
          envFrom:
            - configMapRef: {name: cashline}
          env:
            - name: CASHLINE_REDIS_URL
              valueFrom:
                secretKeyRef: {name: cashline, key: CASHLINE_REDIS_URL}
            - name: CASHLINE_WEBHOOK_SECRET
              valueFrom:
                secretKeyRef: {name: cashline, key: CASHLINE_WEBHOOK_SECRET, optional: true}
          ports:
            - {name: metrics, containerPort: 9100}
          # Three minutes, in case the image's compiled solver does not fit and is compiled again.
          startupProbe:
            exec: {command: [cashline, health, worker]}
            timeoutSeconds: 10
            periodSeconds: 10
            failureThreshold: 18
          # Not `health worker`, which needs Redis: an outage would restart every worker.
          livenessProbe:
            httpGet: {path: /metrics, port: metrics}
            timeoutSeconds: 5
            failureThreshold: 6
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {cpu: "2", memory: 3Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 256Mi}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: cashline-interactive
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: cashline-interactive}
  minReplicas: 2
  maxReplicas: 8
  metrics:
    - type: External
      external:
        metric:
          name: cashline_queue_depth
          selector:
            matchLabels: {queue: interactive}
        target: {type: AverageValue, averageValue: "2"}
  behavior:
    # An empty queue may still have busy workers, whose searches would start again elsewhere.
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - {type: Pods, value: 1, periodSeconds: 60}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: cashline-interactive
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: interactive}

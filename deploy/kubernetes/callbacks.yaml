# Sends the callbacks that ended runs owe. The solvers' workers, each on one queue, do not.
# It has no health command to probe; `cashline_callbacks_owed` shows whether it keeps up.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: cashline-callbacks
spec:
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: callbacks}
  template:
    metadata:
      labels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: callbacks}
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
      containers:
        - name: callbacks
          image: cashline
          args: [worker, --queue, callbacks, --metrics-host, 0.0.0.0, --metrics-port, "9100"]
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
          resources:
            requests: {cpu: 50m, memory: 256Mi}
            limits: {cpu: "1", memory: 1Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 256Mi}

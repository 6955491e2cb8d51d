# The clock has nothing to probe; an alert tells of a missed night. Two at once do no harm.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: cashline-clock
spec:
  replicas: 1
  selector:
    matchLabels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: clock}
  template:
    metadata:
      labels: {app.kubernetes.io/name: cashline, app.kubernetes.io/component: clock}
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
        - name: clock
          image: cashline
          args: [beat]
          envFrom:
            - configMapRef: {name: cashline}
          env:
            - name: CASHLINE_REDIS_URL
              valueFrom:
                secretKeyRef: {name: cashline, key: CASHLINE_REDIS_URL}
            - name: CASHLINE_WEBHOOK_SECRET
              valueFrom:
                secretKeyRef: {name: cashline, key: CASHLINE_WEBHOOK_SECRET, optional: true}
          resources:
            requests: {cpu: 50m, memory: 256Mi}
            limits: {cpu: "1", memory: 2Gi}
          securityContext:
            readOnlyRootFilesystem: true
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
          volumeMounts:
            - {name: tmp, mountPath: /tmp}
      volumes:
        - name: tmp
          emptyDir: {sizeLimit: 256Mi}

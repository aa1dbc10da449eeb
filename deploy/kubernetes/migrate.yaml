# Run before each rollout, so that a migration that fails stops it before any service is replaced.
apiVersion: batch/v1
kind: Job
metadata:
  name: mailtrail-migrate
  labels: &labels
    app.kubernetes.io/name: mailtrail
    app.kubernetes.io/component: migrate
spec:
  backoffLimit: 3
  template:
    metadata: { labels: *labels }
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        runAsUser: 1000
        runAsGroup: 1000
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: migrate
          image: mailtrail:0.1.0
          args: [migrate]
          envFrom:
            - configMapRef: { name: mailtrail }
            - secretRef: { name: mailtrail }
          resources:
            requests: { cpu: 100m, memory: 256Mi }
            limits: { memory: 512Mi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }

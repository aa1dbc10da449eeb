# The seven services. One list, so that the later ones can repeat the first by its anchors.
apiVersion: v1
kind: List
items:
  - apiVersion: apps/v1
    kind: Deployment
    metadata:
      name: mailtrail-api
      labels: &api
        app.kubernetes.io/name: mailtrail
        app.kubernetes.io/component: api
    spec:
      replicas: 2
      strategy: &strategy
        rollingUpdate: { maxUnavailable: 0, maxSurge: 1 }
      selector: { matchLabels: *api }
      template:
        metadata: { labels: *api }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          terminationGracePeriodSeconds: 40
          securityContext: &pod-security
            runAsNonRoot: true
            runAsUser: 1000
            runAsGroup: 1000
            seccompProfile: { type: RuntimeDefault }
          topologySpreadConstraints:
            - topologyKey: kubernetes.io/hostname
              maxSkew: 1
              whenUnsatisfiable: ScheduleAnyway
              labelSelector: { matchLabels: *api }
          containers:
            - name: api
              image: &image mailtrail:0.1.0
              args: [serve, api]
              envFrom: &settings
                - configMapRef: { name: mailtrail }
                - secretRef: { name: mailtrail }
              ports: &ports
                - { name: http, containerPort: 4025 }
              resources: &resources
                requests: { cpu: 250m, memory: 384Mi }
                limits: { memory: 1Gi }
              securityContext: &container-security
                allowPrivilegeEscalation: false
                readOnlyRootFilesystem: true
                capabilities: { drop: [ALL] }
              # A new copy gets requests once its dependencies answer. After that it stays in service
              # through an outage, since reads and tracking links work without Kafka.
              startupProbe:
                httpGet: { path: /readyz, port: http }
                timeoutSeconds: 5
                periodSeconds: 5
                failureThreshold: 60
              livenessProbe: &live
                httpGet: { path: /healthz, port: http }
                timeoutSeconds: 5
                failureThreshold: 6
              readinessProbe: *live
              # Time for the Service to stop sending requests here.
              lifecycle:
                preStop: { exec: { command: [sleep, '5'] } }

  - apiVersion: apps/v1
    kind: Deployment
    metadata:
      name: mailtrail-ingest
      labels: &ingest
        app.kubernetes.io/name: mailtrail
        app.kubernetes.io/component: ingest
    spec:
      replicas: 2
      strategy: *strategy
      selector: { matchLabels: *ingest }
      template:
        metadata: { labels: *ingest }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          terminationGracePeriodSeconds: 30
          securityContext: *pod-security
          topologySpreadConstraints:
            - topologyKey: kubernetes.io/hostname
              maxSkew: 1
              whenUnsatisfiable: ScheduleAnyway
              labelSelector: { matchLabels: *ingest }
          containers:
            - name: ingest
              image: *image
              args: [serve, ingest]
              envFrom: *settings
              ports: *ports
              resources: *resources
              securityContext: *container-security
              startupProbe: &start
                httpGet: { path: /healthz, port: http }
                periodSeconds: 5
                failureThreshold: 60
              livenessProbe: *live
              readinessProbe: &ready
                httpGet: { path: /readyz, port: http }
                timeoutSeconds: 5

  - apiVersion: apps/v1
    kind: Deployment
    metadata:
      name: mailtrail-projector
      labels: &projector
        app.kubernetes.io/name: mailtrail
        app.kubernetes.io/component: projector
    spec:
      replicas: 2
      strategy: *strategy
      selector: { matchLabels: *projector }
      template:
        metadata: { labels: *projector }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          terminationGracePeriodSeconds: 30
          securityContext: *pod-security
          topologySpreadConstraints:
            - topologyKey: kubernetes.io/hostname
              maxSkew: 1
              whenUnsatisfiable: ScheduleAnyway
              labelSelector: { matchLabels: *projector }
          containers:
            - name: projector
              image: *image
              args: [serve, projector]
              envFrom: *settings
              ports: *ports
              resources: *resources
              securityContext: *container-security
              startupProbe: *start
              livenessProbe: *live
              readinessProbe: *ready

  - apiVersion: apps/v1
    kind: Deployment
    metadata:
      name: mailtrail-suppression
      labels: &suppression
        app.kubernetes.io/name: mailtrail
        app.kubernetes.io/component: suppression
    spec:
      replicas: 2
      strategy: *strategy
      selector: { matchLabels: *suppression }
      template:
        metadata: { labels: *suppression }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          terminationGracePeriodSeconds: 30
          securityContext: *pod-security
          topologySpreadConstraints:
            - topologyKey: kubernetes.io/hostname
              maxSkew: 1
              whenUnsatisfiable: ScheduleAnyway
              labelSelector: { matchLabels: *suppression }
          containers:
            - name: suppression
              image: *image
              args: [serve, suppression]
              envFrom: *settings
              ports: *ports
              resources: *resources
              securityContext: *container-security
              startupProbe: *start
              livenessProbe: *live
              readinessProbe: *ready

  - apiVersion: apps/v1
    kind: Deployment
    metadata:
      name: mailtrail-webhooks
      labels: &webhooks
        app.kubernetes.io/name: mailtrail
        app.kubernetes.io/component: webhooks
    spec:
      replicas: 2
      strategy: *strategy
      selector: { matchLabels: *webhooks }
      template:
        metadata: { labels: *webhooks }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          terminationGracePeriodSeconds: 30
          securityContext: *pod-security
          topologySpreadConstraints:
            - topologyKey: kubernetes.io/hostname
              maxSkew: 1
              whenUnsatisfiable: ScheduleAnyway
              labelSelector: { matchLabels: *webhooks }
          containers:
            - name: webhooks
              image: *image
              args: [serve, webhooks]
              envFrom: *settings
              ports: *ports
              resources: *resources
              securityContext: *container-security
              startupProbe: *start
              livenessProbe: *live
              readinessProbe: *ready

  - apiVersion: apps/v1
    kind: Deployment
    metadata:
      name: mailtrail-sender
      labels: &sender
        app.kubernetes.io/name: mailtrail
        app.kubernetes.io/component: sender
    spec:
      replicas: 1
      strategy: *strategy
      selector: { matchLabels: *sender }
      template:
        metadata: { labels: *sender }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          terminationGracePeriodSeconds: 30
          securityContext: *pod-security
          containers:
            - name: sender
              image: *image
              args: [serve, sender]
              envFrom: *settings
              ports: *ports
              resources: *resources
              securityContext: *container-security
              startupProbe: *start
              livenessProbe: *live
              readinessProbe: *ready

  - apiVersion: apps/v1
    kind: Deployment
    metadata:
      name: mailtrail-outreach
      labels: &outreach
        app.kubernetes.io/name: mailtrail
        app.kubernetes.io/component: outreach
    spec:
      replicas: 1
      strategy: *strategy
      selector: { matchLabels: *outreach }
      template:
        metadata: { labels: *outreach }
        spec:
          automountServiceAccountToken: false
          enableServiceLinks: false
          terminationGracePeriodSeconds: 30
          securityContext: *pod-security
          containers:
            - name: outreach
              image: *image
              args: [serve, outreach]
              envFrom: *settings
              ports: *ports
              resources: *resources
              securityContext: *container-security
              startupProbe: *start
              livenessProbe: *live
              readinessProbe: *ready

  - apiVersion: v1
    kind: Service
    metadata: { name: mailtrail-api, labels: *api }
    spec:
      selector: *api
      ports:
        - { name: http, port: 80, targetPort: http }

  - apiVersion: policy/v1
    kind: PodDisruptionBudget
    metadata: { name: mailtrail-api, labels: *api }
    spec:
      maxUnavailable: 1
      selector: { matchLabels: *api }

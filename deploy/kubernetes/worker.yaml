# A worker that is told to stop hands its jobs back, so workers may come and go at any time.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: paysched-worker
spec:
  selector:
    matchLabels: {app: paysched, role: worker}
  template:
    metadata:
      labels: {app: paysched, role: worker}
      annotations: {prometheus.io/scrape: "true", prometheus.io/port: "8080"}
    spec:
      # A Service named paysched would otherwise set PAYSCHED_PORT to a URL.
      enableServiceLinks: false
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 30
      securityContext:
        runAsNonRoot: true
        fsGroup: 10001
        seccompProfile: {type: RuntimeDefault}
      initContainers:
        # Numba uses a cache only if it could write there.
        - name: copy-kernels
          image: paysched
          command: [cp, --recursive, /var/cache/paysched/., /kernels]
          securityContext: &restricted
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: {drop: [ALL]}
          resources:
            limits: {cpu: 500m, memory: 128Mi}
          volumeMounts:
            - {name: kernels, mountPath: /kernels}
      containers:
        - name: worker
          image: paysched
          args: [worker]
          env:
            - name: PAYSCHED_DATABASE_URL
              valueFrom:
                secretKeyRef: {name: paysched, key: database-url}
          ports:
            - {name: http, containerPort: 8080}
          securityContext: *restricted
          # The CPU limit sets how many solves run at once.
          resources:
            requests: {cpu: "2", memory: 2Gi}
            limits: {cpu: "2", memory: 4Gi}
          startupProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 2
            failureThreshold: 90
          readinessProbe:
            httpGet: {path: /readyz, port: http}
            periodSeconds: 5
            timeoutSeconds: 3
          livenessProbe:
            httpGet: {path: /healthz, port: http}
            timeoutSeconds: 5
          volumeMounts:
            - {name: kernels, mountPath: /var/cache/paysched}
            - {name: tmp, mountPath: /tmp}
      volumes:
        - {name: kernels, emptyDir: {}}
        - {name: tmp, emptyDir: {}}
---
apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: paysched-worker
spec:
  scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: paysched-worker}
  minReplicas: 1
  maxReplicas: 5
  metrics:
    # One worker for every two jobs that are queued or running. See ../prometheus/adapter-values.yaml.
    - type: External
      external:
        metric: {name: paysched_unfinished_jobs}
        target: {type: AverageValue, averageValue: "2"}

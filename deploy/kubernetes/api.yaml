# The API replicas answer every call and run Solve, but leave jobs to the workers.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: paysched-api
spec:
  replicas: 2
  selector:
    matchLabels: {app: paysched, role: api}
  template:
    metadata:
      labels: {app: paysched, role: api}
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
        - name: api
          image: paysched
          args: [serve, --no-run-jobs, --api-keys-file, /etc/paysched/api-keys]
          env:
            - name: PAYSCHED_DATABASE_URL
              valueFrom:
                secretKeyRef: {name: paysched, key: database-url}
          ports:
            - {name: grpc, containerPort: 50051}
            - {name: http, containerPort: 8080}
          securityContext: *restricted
          # The CPU limit sets how many solves run at once.
          resources:
            requests: {cpu: "1", memory: 1Gi}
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
            - {name: keys, mountPath: /etc/paysched, readOnly: true}
      volumes:
        - {name: kernels, emptyDir: {}}
        - {name: tmp, emptyDir: {}}
        - name: keys
          secret:
            secretName: paysched
            items: [{key: api-keys, path: api-keys}]
---
apiVersion: v1
kind: Service
metadata:
  name: paysched
spec:
  selector: {app: paysched, role: api}
  ports:
    - {name: grpc, port: 50051, targetPort: grpc, appProtocol: kubernetes.io/h2c}
    - {name: http, port: 8080, targetPort: http}
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: paysched-api
spec:
  maxUnavailable: 1
  selector:
    matchLabels: {app: paysched, role: api}

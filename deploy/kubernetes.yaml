# Two nodes. They need a database, Redis, an ingress with TLS, and a Secret named authserver with
# Auth__Issuer, Auth__MasterKey, ConnectionStrings__db, ConnectionStrings__redis and Proxy__TrustedAddresses.
apiVersion: apps/v1
kind: Deployment
metadata:
  name: authserver
spec:
  replicas: 2
  selector:
    matchLabels: { app: authserver }
  template:
    metadata:
      labels: { app: authserver }
    spec:
      automountServiceAccountToken: false
      terminationGracePeriodSeconds: 45
      securityContext:
        runAsNonRoot: true
        runAsUser: 1654
        fsGroup: 1654
        seccompProfile: { type: RuntimeDefault }
      containers:
        - name: authserver
          image: authserver # Built from deploy/Dockerfile, and pushed to your own registry.
          envFrom:
            - secretRef: { name: authserver }
          env:
            - { name: Database__Provider, value: PostgreSql }
            - { name: Telemetry__PrometheusUrl, value: "http://0.0.0.0:9464" }
          ports:
            - { name: http, containerPort: 8080 }
            - { name: metrics, containerPort: 9464 }
          # The server listens only once it has loaded the registry.
          startupProbe:
            httpGet: { path: /health/live, port: http }
            periodSeconds: 2
            failureThreshold: 90
          livenessProbe:
            httpGet: { path: /health/live, port: http }
            timeoutSeconds: 3
          readinessProbe:
            httpGet: { path: /health/ready, port: http }
            periodSeconds: 5
            timeoutSeconds: 3
          # Lets the ingress stop sending before the server stops listening.
          lifecycle:
            preStop:
              exec: { command: [sleep, "5"] }
          resources:
            requests: { cpu: 500m, memory: 320Mi }
            limits: { memory: 2Gi }
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities: { drop: [ALL] }
          volumeMounts:
            - { name: data, mountPath: /var/lib/authserver }
            - { name: tmp, mountPath: /tmp }
      volumes:
        - { name: data, emptyDir: {} }
        - { name: tmp, emptyDir: {} }
---
apiVersion: v1
kind: Service
metadata:
  name: authserver
spec:
  selector: { app: authserver }
  ports:
    - { name: http, port: 80, targetPort: http }
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: authserver
spec:
  minAvailable: 1
  selector:
    matchLabels: { app: authserver }

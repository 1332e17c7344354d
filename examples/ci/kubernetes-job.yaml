# A mutation run in eight pods. The claim "sigtab-work" must be ReadWriteMany, and hold the Linux sigtab
# and the tables. When the Job is complete, run `sigtab merge parts/*.json` on that volume for the verdict.
apiVersion: batch/v1
kind: Job
metadata:
  name: sigtab-mutate
spec:
  completionMode: Indexed
  completions: 8
  parallelism: 8
  backoffLimit: 16
  template:
    spec:
      restartPolicy: Never
      containers:
        - name: shard
          image: debian:stable-slim
          workingDir: /work
          env:
            - name: SHARDS
              value: "8" # the same as completions
          command: [sh, -c]
          # Kubernetes counts from 0. With exec, an eviction's SIGTERM reaches sigtab, which exits with 3, so the pod is run again.
          args:
            - |
              index=$(expr "$JOB_COMPLETION_INDEX" + 1)
              mkdir -p parts
              exec ./sigtab mutate --min-kill 90 --shard "$index/$SHARDS" --out "parts/$index.json" tables
          resources:
            limits:
              cpu: "2"
              memory: 4Gi
          volumeMounts:
            - name: work
              mountPath: /work
      volumes:
        - name: work
          persistentVolumeClaim:
            claimName: sigtab-work

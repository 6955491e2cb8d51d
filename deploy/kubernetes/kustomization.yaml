# docs/deploying.md says how to apply this, and how to make the secret `cashline` that it needs.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
namespace: cashline

resources:
  - api.yaml
  - interactive.yaml
  - bulk.yaml
  - callbacks.yaml
  - clock.yaml
  - redis.yaml

# No image is published: name the one that you pushed.
images:
  - {name: cashline, newName: registry.example.com/cashline, newTag: 0.1.0}

# Every role gets these. A change renames the map, and so replaces the pods.
configMapGenerator:
  - name: cashline
    literals:
      - CASHLINE_TIMEZONE=UTC
      - CASHLINE_NIGHTLY_AT=02:00
      - CASHLINE_RETENTION_DAYS=14

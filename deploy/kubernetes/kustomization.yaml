apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - api.yaml
  - worker.yaml
images:
  # Name the image as your registry has it.
  - name: paysched
    newName: paysched
    newTag: 0.1.0

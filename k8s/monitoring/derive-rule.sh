#!/bin/sh
# Writes prometheus-rule.yaml from alerts.yaml, which kustomize cannot read as an object.
set -eu
cd "$(dirname "$0")"
{
  cat <<'END'
# Written by derive-rule.sh. Edit alerts.yaml instead.
apiVersion: monitoring.coreos.com/v1
kind: PrometheusRule
metadata:
  name: gridclear
spec:
END
  sed -e '/^ *#/d' -e '/^$/d' -e 's/^/  /' alerts.yaml
} >prometheus-rule.yaml

# For `dagster dev -w workspace.yaml`, which then keeps its runs with those of `citycarbon ui` and `build`.
instance_class:
  module: dagster_project.assets.dagster_internals
  class: ProjectInstance
telemetry:
  enabled: false
nux:
  enabled: false
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
python_logs:
  python_log_level: INFO
retention:
  sensor:
    purge_after_days: {skipped: 1, failure: 30, success: 30}

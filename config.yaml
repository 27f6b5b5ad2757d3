# This file makes the project's folder an add-on of Home Assistant. See docs/home-assistant.md.
name: flatwatt
version: "0.3.0"
slug: flatwatt
description: Plans when your home battery and your car should charge
arch: [amd64, aarch64]
startup: services
timeout: 30
tmpfs: true
watchdog: http://[HOST]:[PORT:8000]/health
discovery: [flatwatt]
ingress: true
ingress_port: 8000
ingress_stream: true
panel_icon: mdi:home-battery
environment:
  FLATWATT_ADDON_DATA: /data
  # Ingress comes from the same fixed address.
  FLATWATT_SUPERVISOR: http://172.30.32.2
# Each option is the setting of that name in docs/deployment.md.
options: {}
schema:
  api_key: password?
  max_body_bytes: int(1,)?
  max_intervals: int(1,)?
  max_control_intervals: int(1,)?
  max_savings_work: int(1,)?
  max_fleet_size: int(1,)?
  max_home_devices: int(1,)?
  max_home_size: int(1,)?
  max_integer_work: int(1,)?
  max_nonconvex_work: int(1,)?
  max_fleet_work: int(1,)?
  max_home_work: int(1,)?
  max_solves: int(1,)?
  max_stall_seconds: int(1,)?

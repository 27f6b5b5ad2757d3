blueprint:
  name: Charge the car with flatwatt
  description: Runs your wallbox's actions whenever flatwatt's current for the car changes.
  domain: automation
  homeassistant:
    min_version: 2025.10.0
  input:
    charge:
      name: Charge
      description: >-
        Set the current, and let the car charge. Templates can use `current` (in whole A) and
        `power` (in W).
      selector:
        action:
    stop:
      name: Stop
      description: Stop or pause the charging.
      selector:
        action:
    fallback:
      name: Without flatwatt
      description: >-
        Runs when Home Assistant stops, or when flatwatt has been unavailable for a minute. Let the
        car charge at a current that is always safe for your main fuse.
      selector:
        action:
    resend:
      name: Repeat every five minutes
      description: For a wallbox that forgets a command, or is sometimes offline.
      default: false
      selector:
        boolean:

mode: queued

triggers:
  - trigger: state
    entity_id: sensor.flatwatt_car_current
    not_to: [unavailable, unknown]
  - trigger: state
    entity_id: sensor.flatwatt_car_current
    to: [unavailable, unknown]
    for: { minutes: 1 }
  # Many wallboxes start by themselves when a car is plugged in, while the current here stays 0.
  - trigger: state
    entity_id: sensor.flatwatt_car_current
    attribute: plugged_in
    from: false
    to: true
  - trigger: homeassistant
    event: start
  - trigger: event
    event_type: automation_reloaded
  - trigger: homeassistant
    event: shutdown
    id: shutdown
  - trigger: time_pattern
    minutes: /5
    seconds: 30
    enabled: !input resend

variables:
  is_away: >-
    {{ trigger.id | default('') == 'shutdown' or not has_value('sensor.flatwatt_car_current') }}
  current: "{{ states('sensor.flatwatt_car_current') | int(0) }}"
  power: "{{ state_attr('sensor.flatwatt_car_current', 'power') | int(0) }}"

actions:
  - choose:
      - conditions: "{{ is_away }}"
        sequence: !input fallback
      - conditions: "{{ current > 0 }}"
        sequence: !input charge
    default: !input stop

blueprint:
  name: Follow the flatwatt mode
  description: >-
    Runs your inverter's actions whenever flatwatt's mode changes. Each set of actions must undo
    what the others set. Self-consumption also runs when flatwatt is unavailable, and when Home
    Assistant stops.
  domain: automation
  homeassistant:
    min_version: 2025.10.0
  input:
    mode_sensor:
      name: Mode sensor
      default: sensor.flatwatt_mode
      selector:
        entity:
          filter:
            integration: flatwatt
            device_class: enum
    self_consume:
      name: Self-consumption
      description: Store any surplus and cover any load. This is the inverter's usual setting.
      selector:
        action:
    hold:
      name: Hold
      description: Store any surplus, but do not discharge.
      selector:
        action:
    charge:
      name: Charge
      description: >-
        Charge, from the grid if need be. Templates can use `power` (in W, never negative) and
        `target` (in %).
      selector:
        action:
    further:
      name: Further modes
      description: >-
        Fill in those that your inverter has. If you leave one empty, Idle runs as Hold, Export as
        Feed in, and Feed in as Self-consumption.
      collapsed: true
      input:
        idle:
          name: Idle
          description: Neither charge nor discharge.
          default: []
          selector:
            action:
        feed_in:
          name: Feed in
          description: Cover any load, but send a surplus to the grid.
          default: []
          selector:
            action:
        export:
          name: Export
          description: >-
            Discharge, into the grid if need be. Templates can use `power` (in W, never negative)
            and `target` (in %).
          default: []
          selector:
            action:
        further_modes:
          name: Modes that no other mode replaces
          description: Usually none. If a mode is ticked here and has no actions, nothing runs.
          default: []
          selector:
            select:
              multiple: true
              options:
                - { value: idle, label: Idle }
                - { value: feed_in, label: Feed in }
                - { value: export, label: Export }
    resend:
      name: Repeat every five minutes
      description: >-
        For an inverter that forgets a command, or is sometimes offline. Leave it off if the
        inverter saves each command to flash memory, which wears out.
      default: false
      selector:
        boolean:

mode: queued

triggers:
  - trigger: state
    entity_id: !input mode_sensor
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
  mode_sensor: !input mode_sensor
  further_modes: !input further_modes
  wanted: >-
    {{ 'self_consume' if trigger.id | default('') == 'shutdown' else states(mode_sensor) }}
  power: "{{ state_attr(mode_sensor, 'power') | int(0) | abs }}"
  target: "{{ state_attr(mode_sensor, 'target') }}"

# To see whether actions are filled in, they must become a variable, which renders their templates.
# That may fail, so they run first.
actions:
  - if: "{{ wanted == 'export' }}"
    then:
      - sequence: !input export
      - condition: "{{ wanted not in further_modes }}"
      - variables:
          filled_in: !input export
          wanted: "{{ 'export' if filled_in else 'feed_in' }}"
  - if: "{{ wanted == 'feed_in' }}"
    then:
      - sequence: !input feed_in
      - condition: "{{ wanted not in further_modes }}"
      - variables:
          filled_in: !input feed_in
          wanted: "{{ 'feed_in' if filled_in else 'self_consume' }}"
  - if: "{{ wanted == 'idle' }}"
    then:
      - sequence: !input idle
      - condition: "{{ wanted not in further_modes }}"
      - variables:
          filled_in: !input idle
          wanted: "{{ 'idle' if filled_in else 'hold' }}"
  - choose:
      - conditions: "{{ wanted == 'charge' }}"
        sequence: !input charge
      - conditions: "{{ wanted == 'hold' }}"
        sequence: !input hold
      - conditions: "{{ wanted not in ['export', 'feed_in', 'idle'] }}"
        sequence: !input self_consume

force:
  fields:
    mode:
      selector:
        select:
          options: [self_consume, hold, feed_in, idle, charge, export]
          translation_key: mode
    target:
      selector:
        number: { min: 0, max: 100, unit_of_measurement: "%" }
    reserve:
      selector:
        number: { min: 0, max: 100, unit_of_measurement: "%" }
    until:
      selector:
        datetime:
    duration:
      selector:
        duration:
stop_forcing:

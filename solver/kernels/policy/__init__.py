"""Commands that hold for any load, from the value of stored energy over many possible days.

`past` and `analogues` turn a history into scenarios. A `Site` is the battery and its tariff, and an
`Outlook` adds the scenarios. `bounds` finds the energies that keep the limits. Within those,
`policy` finds the `values` of stored energy and reads the commands off them. `trials` follows them.
"""

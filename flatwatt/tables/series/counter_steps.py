"""From a counter's readings to the energy in each interval, across restarts and glitches."""

import numpy as np
from numpy.typing import NDArray

from flatwatt.tables.columns.channels import runs_both_ways
from flatwatt.tables.columns.readings import Readings
from flatwatt.tables.context import Context, choice, counted, refusal, shown
from flatwatt.tables.series.timeline import Timeline
from solver.arrays import Array

# A reading of this many usual steps is far from where a counter restarts.
_FAR = 50


def energies(readings: Readings, timeline: Timeline, context: Context) -> Array:
    """Across a gap the total is known, and is spread evenly."""
    name, slots = shown(readings.channel.name), timeline.slots[readings.rows]
    order = np.flatnonzero(~np.isnan(readings.values) & (slots >= 0))
    order = order[np.argsort(slots[order])]
    is_net = runs_both_ways(readings.values[order])
    if not is_net and (is_glitch := _glitches(readings.values[order])).any():
        first = order[np.argmax(is_glitch)]
        place = f"line {readings.line(first)}"
        if is_glitch[-3:].all():
            raise refusal(
                "counter",
                f"{place}: the counter {name} falls to {readings.values[first]:.10g} and stays "
                "lower, as after a change of meter; read the rows before and after it apart",
            )
        if not context.options.gaps:
            raise refusal(
                "counter",
                f"{place}: the counter {name} reads {readings.values[first]:.10g}, unlike "
                "the readings around it",
                choice("Pass over such readings", gaps="interpolate"),
                choice("Take it as no counter", counter="no"),
            )
        count = counted(int(is_glitch.sum()), "reading")
        sentence = f"Passed over {count} of the counter {name} that are out of line, from {place}."
        context.warn("counter_glitch", sentence)
        order = order[~is_glitch]
    values = readings.values[order]
    steps = np.diff(values)
    if is_net:
        context.assume(f"Where the counter {name} runs backwards, energy was exported.")
    elif (restarts := steps < 0).any():
        steps[restarts] = values[1:][restarts]
        context.assume(
            f"The counter {name} restarts from 0 {counted(int(restarts.sum()), 'time')}."
        )
    if len(order) < len(timeline.edges):
        context.assume(f"Between readings of {name}, the energy was spread evenly.")
    total = np.concatenate([[0.0], np.cumsum(steps)])
    # A log has no row while its counter stands still. Elsewhere, nothing is known past the ends.
    outside = None if readings.channel.sheet.is_state_log else np.nan
    at_edges: Array = np.interp(
        timeline.edges, timeline.edges[slots[order]], total, outside, outside
    )
    return np.diff(at_edges)


def _glitches(values: Array) -> NDArray[np.bool_]:
    """The readings without which the counter only rises or restarts."""
    steps = np.diff(values)
    is_glitch = np.zeros(len(values), dtype=bool)
    if not (steps < 0).any():
        return is_glitch
    # Of two steps up, one may be a glitch's.
    rises = np.sort(steps[steps > 0])
    far = _FAR * float(rises[(len(rises) - 1) // 2]) if len(rises) > 1 else 0.0
    # For each reading, the next one that differs from it.
    changes = np.append(np.flatnonzero(steps) + 1, len(values) - 1)
    upcoming = values[changes[np.searchsorted(changes[:-1], np.arange(len(values)), "right")]]
    level = float(values[0])
    for index, (value, following) in enumerate(
        zip(values.tolist(), upcoming.tolist(), strict=True)
    ):
        is_spike = index > 0 and level <= following < value and value - level > far and level > far
        drops_out = following >= level > far
        is_restart = 0 <= value < level / 2 and value <= (far or level) and not drops_out
        if is_spike or (value < level and not is_restart):
            is_glitch[index] = True
        else:
            level = value
    return is_glitch

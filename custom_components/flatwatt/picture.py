"""The plan as SVG: prices, powers, the battery's charge and the car, over one axis of time."""

import math
from collections.abc import Iterator, Sequence
from datetime import datetime
from html import escape
from typing import Literal, NamedTuple

from homeassistant.util import dt as dt_util

from .home import ConfiguredHome
from .plan import Interval

WIDTH, LEFT, RIGHT = 500, 44, 490
HEADING, PANEL, FOOTER = 36, 92, 44
# On a clear ground, these suit a light and a dark theme alike.
GREY, RED, BLUE = "#858585", "#e0564a", "#3d8fe0"
GREEN, YELLOW, PURPLE = "#2fa866", "#e3a008", "#a06be0"


class Curve(NamedTuple):
    name: str
    colour: str
    values: list[float]
    shape: Literal["steps", "area", "ends"] = "steps"


def draw_plan(intervals: Sequence[Interval], home: ConfiguredHome) -> str:
    panels = _panels(intervals, home) if intervals else {}
    height = len(panels) * (HEADING + PANEL) + FOOTER
    parts = [_text(LEFT, 26, "There is no plan yet.")]
    if intervals:
        times = [intervals[0].start, *(each.end for each in intervals)]
        span = times[-1] - times[0]
        edges = [LEFT + (RIGHT - LEFT) * ((time - times[0]) / span) for time in times]
        parts = list(_clock_marks(times, edges, height - FOOTER))
        for position, (title, curves) in enumerate(panels.items()):
            parts += _panel(title, curves, edges, position * (HEADING + PANEL) + HEADING)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" '
        f'height="{height}" font-family="sans-serif" font-size="13" fill="{GREY}">'
        f"{''.join(parts)}</svg>"
    )


def _panels(intervals: Sequence[Interval], home: ConfiguredHome) -> dict[str, list[Curve]]:
    def column(name: str) -> list[float]:
        return [getattr(each, name) for each in intervals]

    prices = [
        Curve("Buying", RED, column("buy_price")),
        Curve("Selling", GREY, column("sell_price")),
    ]
    powers = [
        *([Curve("Battery", GREEN, column("power"), "area")] if home.battery else []),
        *([Curve("Solar", YELLOW, column("pv"))] if home.sensors.pv else []),
        Curve("Load", BLUE, column("load")),
    ]
    panels = {f"Price in {home.hass.config.currency}/kWh": prices, "Power in kW": powers}
    if home.battery:
        charge = [home.battery.percent(energy) for energy in column("soc")]
        panels["Charge in %"] = [Curve("Battery", GREEN, charge, "ends")]
    if home.car:  # Its power would dwarf the others.
        panels["Wallbox in kW"] = [Curve("Car", PURPLE, column("car"), "area")]
    return panels


def _panel(title: str, curves: list[Curve], edges: list[float], top: int) -> Iterator[str]:
    values = [value for curve in curves for value in curve.values]
    ticks = _round_figures(min(0.0, *values), max(0.0, *values))

    def height_of(value: float) -> float:
        return top + PANEL * (ticks[-1] - value) / (ticks[-1] - ticks[0])

    yield _text(LEFT, top - 10, title)
    keys = (f'<tspan fill="{each.colour}">\u2003■ {each.name}</tspan>' for each in curves)
    yield f'<text x="{RIGHT}" y="{top - 10}" text-anchor="end">{"".join(keys)}</text>'
    for tick in ticks:
        yield _rule(f"M{LEFT} {height_of(tick):.1f}H{RIGHT}")
        yield _text(LEFT - 6, height_of(tick) + 4, f"{tick:g}", "end")
    for curve in curves:
        heights = [height_of(value) for value in curve.values]
        steps = zip(heights, edges[1:], strict=True)
        if curve.shape == "ends":
            path = "M" + "L".join(f"{x:.1f} {y:.1f}" for y, x in steps)
        else:
            start = height_of(0) if curve.shape == "area" else heights[0]
            path = f"M{LEFT} {start:.1f}" + "".join(f"V{y:.1f}H{x:.1f}" for y, x in steps)
        if curve.shape == "area":
            yield f'<path d="{path}V{height_of(0):.1f}" fill="{curve.colour}" opacity=".65"/>'
        else:
            yield f'<path d="{path}" fill="none" stroke="{curve.colour}" stroke-width="2"/>'


def _round_figures(low: float, high: float) -> list[float]:
    """Three to five of them, from at or below `low` to at or above `high`."""
    low, high = round(low, 4), round(high, 4)
    if low == high:
        high = low + 1
    least = (high - low) / 3
    decade = 10.0 ** math.floor(math.log10(least))
    step = next(decade * figure for figure in (1, 2, 5, 10) if decade * figure >= least)
    steps = range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    return [round(count * step, 10) for count in steps]


def _clock_marks(times: list[datetime], edges: list[float], bottom: int) -> Iterator[str]:
    for time, x in zip(map(dt_util.as_local, times), edges, strict=True):
        if not (time.hour % 6 or time.minute or x > RIGHT - 8):
            yield _rule(
                "".join(f"M{x:.1f} {y}v-{PANEL}" for y in range(bottom, 0, -HEADING - PANEL))
            )
            yield _text(x, bottom + 18, f"{time:%H:%M}", "middle")
            if not time.hour:
                yield _text(x, bottom + 34, f"{time:%a}", "middle")


def _rule(path: str) -> str:
    return f'<path d="{path}" stroke="{GREY}" opacity=".25"/>'


def _text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(words)}</text>'

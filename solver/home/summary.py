"""A home's plan in a few plain sentences."""

from solver.battery.profile import Profile
from solver.home.problem import Home, HomeShortfall
from solver.home.replay import Replayed


def summarise(home: Home, plan: Replayed, before: Profile, shortfalls: list[HomeShortfall]) -> str:
    unit, after = home.site.unit, plan.profile
    sentences = [
        f"The planned cost is {after.cost:.2f}, at a peak import of "
        f"{_short(after.peak_import)} {unit}",
        f"The load and PV alone, without the devices' needs, cost {before.cost:.2f}",
    ]
    starts = []
    for position, (given, first, power) in enumerate(home.appliance_schedules(plan.flows)):
        name = f'"{given}"' if isinstance(given, str) else f"appliance {position}"
        if first is not None or power.any():
            first = int((power > 0.0).argmax()) if first is None else first
            when = f"in interval {first}" if home.clock is None else f"at {home.clock[first]}"
            starts.append(f"{name} {when}")
    if starts:
        sentences.append("Start " + ", ".join(starts))
    if shortfalls:
        missed = shortfalls[0]
        owner = missed.battery, missed.appliance
        whose = "" if owner == (None, None) else f" of {home.name(*owner)}"
        is_energy = missed.constraint.startswith(("soc_", "energy"))
        amount = f"{_short(missed.amount)} {unit}{'h' * is_energy}"
        more = f", and {len(shortfalls) - 1} more" if len(shortfalls) > 1 else ""
        sentences.append(
            f"The limits conflict: {missed.constraint}{whose} is missed by {amount} "
            f"in interval {missed.index}{more}"
        )
    return ". ".join(sentences) + "."


def _short(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{round(value, 9):.3g}"

"""Replaying a savings request, and laying out the reply."""

from flatwatt.answers.advice import Advice, advise
from flatwatt.answers.layout import Reply, without_none
from flatwatt.limits import Limits
from flatwatt.requests.savings import SavingsRequest
from solver.estimate.outcomes import Outcome, Size
from solver.estimate.savings import Progress, solve_savings

OUTCOMES = ("self_consumption", "flatwatt", "perfect_foresight")
FIGURES = ("bill", "saving_per_year", "payback_years", "import", "export", "peak_import", "cycles")


def answer_savings(
    request: SavingsRequest, limits: Limits, progress: Progress | None = None
) -> Reply:
    problem = request.problem
    found = solve_savings(problem, limits.max_savings_work, progress)
    reply = {
        "summary": found.summary,
        "advice": advice_on(request, found.batteries),
        "days": found.days,
        "assumptions": found.assumptions + request.assumptions,
        "warnings": request.warnings + found.warnings,
        "months": found.months,
        "no_battery": laid_out_outcome(found.no_battery),
        "batteries": [
            vars(size) | {name: laid_out_outcome(getattr(size, name)) for name in OUTCOMES}
            for size in found.batteries
        ],
    }
    if problem.keeps_series:
        battery = problem.batteries[0]
        read = {name: getattr(battery, name) for name in ("dt", "buy_price", "sell_price")}
        starts = [each.soc_start for each in problem.batteries]
        reply["series"] = without_none({"time": request.times, **read, "soc_start": starts})
    return reply


def advice_on(request: SavingsRequest, sizes: list[Size]) -> Advice:
    battery, cost = request.problem.batteries[0], request.problem.battery_cost
    savings, attainable = {}, 0.0
    for size in sizes:
        baseline = size.self_consumption.saving_per_year if size.is_a_load else 0.0
        savings[size.capacity] = size.flatwatt.saving_per_year - baseline
        attainable = max(attainable, size.perfect_foresight.saving_per_year - baseline)
    return advise(savings, attainable, cost and cost * battery.kilo, f"{battery.unit}h")


def laid_out_outcome(outcome: Outcome) -> Reply:
    """Only in Python does `import` need an underscore."""
    return {name.removesuffix("_"): value for name, value in without_none(vars(outcome)).items()}

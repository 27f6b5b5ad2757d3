"""Replaying a savings request, and laying out the reply."""

from collections.abc import Callable
from dataclasses import replace

from flatwatt.answers.best_choice import advice_on, best_choice
from flatwatt.answers.layout import Reply, without_none
from flatwatt.limits import Limits
from flatwatt.requests.savings import SavingsRequest
from solver.estimate.outcomes import Outcome, TariffOutcomes
from solver.estimate.savings import Progress, Savings, solve_savings

OUTCOMES = ("self_consumption", "flatwatt", "perfect_foresight")
FIGURES = ("bill", "saving_per_year", "payback_years", "import", "export", "peak_import", "cycles")


def answer_savings(
    request: SavingsRequest,
    limits: Limits,
    progress: Progress | None = None,
    on_size: Callable[[Reply], None] | None = None,
) -> Reply:
    """`on_size` gets each size as soon as it is replayed, laid out as a tariff with one size."""
    problem = request.problem

    def tell(tariff: TariffOutcomes) -> None:
        if on_size is not None:
            position = [each.name for each in problem.tariffs].index(tariff.name)
            on_size({"position": position, "name": tariff.name} | _laid_out(tariff, False))

    found = solve_savings(problem, limits.max_savings_work, progress, tell)
    reply = without_none(conclusions(request, found)) | {
        "days": found.days,
        "months": found.months,
    }
    if not found.tariffs:
        return reply | _laid_out(found) | _series(request, 0)
    tariffs = [
        {"name": tariff.name, "advice": advice_on(problem, [tariff])}
        | _laid_out(tariff)
        | _series(request, position)
        for position, tariff in enumerate(found.tariffs)
    ]
    return reply | _laid_out(found, with_series=False) | {"tariffs": tariffs}


def conclusions(request: SavingsRequest, found: Savings) -> Reply:
    """All that is said in words. `best` is None unless tariffs are compared."""
    best = best_choice(request.problem, found.tariffs) if found.tariffs else None
    return {
        "summary": f"{best.message} {best.reason} {found.summary}" if best else found.summary,
        "best": best,
        "advice": advice_on(
            request.problem, [TariffOutcomes("", found.no_battery, found.batteries)]
        ),
        "assumptions": found.assumptions + request.assumptions,
        "warnings": request.warnings + found.warnings,
    }


def _laid_out(found: Savings | TariffOutcomes, with_series: bool = True) -> Reply:
    def outcome(each: Outcome) -> Reply:
        return laid_out_outcome(
            each if with_series else replace(each, power=None, soc=None, grid=None)
        )

    batteries = [
        vars(size) | {name: outcome(getattr(size, name)) for name in OUTCOMES}
        for size in found.batteries
    ]
    return {"no_battery": outcome(found.no_battery), "batteries": batteries}


def _series(request: SavingsRequest, tariff: int) -> Reply:
    if not request.problem.keeps_series:
        return {}
    batteries = request.problem.tariffs[tariff].batteries
    read = {name: getattr(batteries[0], name) for name in ("dt", "buy_price", "sell_price")}
    starts = [each.soc_start for each in batteries]
    return {"series": without_none({"time": request.times, **read, "soc_start": starts})}


def laid_out_outcome(outcome: Outcome) -> Reply:
    """Only in Python does `import` need an underscore."""
    return {name.removesuffix("_"): value for name, value in without_none(vars(outcome)).items()}

"""Cost against effect: the frontier with its ratios, and the chance that each strategy is the best buy."""

from core.presentation.charts import GREY, Axis, Chart, Line, Points, Series
from core.presentation.formats import WHOLE, Format
from core.presentation.lifetime.measures import measure
from core.presentation.money import in_currency
from core.presentation.programme import basis
from core.presentation.report import Block, Column, Section, Table
from core.programme.comparison import Comparison

_STANDINGS = {
    "efficient": "on the frontier",
    "extendedly_dominated": "a mix of two others gains more for the money",
    "dominated": "another choice gains as much for less",
}
_PLACEHOLDERS = (
    "Some prices are placeholders, so this page shows only the form of the answer, and gives no verdict on "
    "value for money. Enter your own costs among the inputs."
)
_EVER_BEST = 0.01  # Strategies that are never best this often would only crowd the chart's foot.


def value_section(result: Comparison) -> Section:
    blocks: list[Block] = [_PLACEHOLDERS] if basis.has_placeholders(result.projection, result.tests) else []
    blocks.append(_frontier(result))
    if len(result.projection) > 1:
        blocks.append(_chance_best(result))
    return Section("Cost", (*blocks, _ratios(result)))


def _keys(result: Comparison) -> tuple[str, str]:
    return f"discounted_{result.projection.programme.request.effect}_gained", "discounted_cost"


def _each_unit(result: Comparison) -> str:
    return "QALY" if result.projection.programme.request.effect == "qalys" else "life-year"


def _frontier(result: Comparison) -> Chart:
    across, up = (basis.words_for(result.projection, key) for key in _keys(result))
    x, y = (
        words.unit.values(measure(each.benefits, key) for each in result.strategies)
        for key, words in zip(_keys(result), (across, up), strict=True)
    )
    efficient = [place for place, each in enumerate(result.strategies) if each.value.standing == "efficient"]
    corners = sorted((x[place], y[place]) for place in efficient)
    if all(result.strategies[place].value.icer is not None for place in efficient):
        corners.insert(0, (0, 0))
    series: list[Series] = [
        Line("Frontier", [gain for gain, _ in corners], [cost for _, cost in corners]),
        Points("", [0], [0], GREY, labels=["No screening"], annotate=True),
        Points("", x, y, 1, labels=[each.strategy.name for each in result.strategies], annotate=True),
    ]
    return Chart(
        f"Cost against {_each_unit(result)}s",
        across.unit.axis(across.full_label),
        up.unit.axis(up.full_label),
        tuple(series),
        "Lower and further right is better. Where the line steepens, each gain costs more.",
    )


def _chance_best(result: Comparison) -> Chart:
    names = ["No screening", *(each.strategy.name for each in result.strategies)]
    shown = [place for place, chances in enumerate(result.chance_best) if chances.max() >= _EVER_BEST]
    lines = tuple(
        Line(
            names[place], result.willingness, result.chance_best[place], (place - 1) % GREY if place else GREY
        )
        for place in shown
    )
    currency = result.projection.programme.request.currency
    return Chart(
        "Chance that each is the best buy",
        Axis(in_currency(currency, f"Willing to pay for a {_each_unit(result)}"), WHOLE),
        Axis("Share of the draws", Format(0, percent=True), limits=(0, 1)),
        lines,
        "The best buy has the most net benefit. Those that are hardly ever best are left out.",
    )


def _ratios(result: Comparison) -> Table:
    shown = {key: basis.words_for(result.projection, key) for key in _keys(result)}
    ranked = sorted(result.strategies, key=lambda each: measure(each.benefits, "discounted_cost").mean or 0)
    rows = [
        [
            each.strategy.name,
            *(words.unit.mean(measure(each.benefits, key)) for key, words in shown.items()),
            each.value.icer,
            _STANDINGS[each.value.standing],
        ]
        for each in ranked
    ]
    ratio = in_currency(
        result.projection.programme.request.currency, f"Cost of each extra {_each_unit(result)}"
    )
    columns = (
        Column("Strategy"),
        *(Column(words.full_label, words.unit.format) for words in shown.values()),
        Column(ratio, WHOLE, "The incremental cost-effectiveness ratio"),
        Column("Standing"),
    )
    note = "Each ratio is against the choice before it on the frontier. The first has none if it saves money."
    return Table("What each step up costs", columns, rows, note)

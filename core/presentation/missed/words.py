"""The sentences of the report on repeated tests."""

import math
from collections.abc import Iterator

from core.missed.request import METHODS, MissedRequest
from core.missed.results import GroupResult, MissedResult
from core.numerics import Interval
from core.phrases import listed_names
from core.presentation.formats import AS_GIVEN, PERCENT, WHOLE, span

ASSUMPTIONS = (
    "These counts alone set no upper limit: cases that the test almost never detects leave no trace. "
    "Every upper limit rests on a model, or on a floor under the per-test chance.",
    "Each method’s interval holds only if its model does. Quote the plausible range.",
    "Everyone took all the tests, a person’s chance of a positive was the same on each, and verification "
    "made no errors.",
    "The people tested stand for those you wish to speak of. A group retested because it was once "
    "positive does not.",
)
METHOD = (
    "The ratios r(x) = (x + 1)/(m − x) × f(x + 1)/f(x) of neighbouring counts were regressed on the log "
    "scale by weighted least squares, and the line was extended to zero positives. Its interval is from a "
    "multinomial bootstrap. The count models were fitted to the zero-truncated counts by maximum "
    "likelihood, each with a 95% profile-likelihood interval for the zero count. The plausible range is the "
    "smallest that holds the intervals of the count models within 6 AIC of the best (the two-binomial "
    "mixture only if it beats one binomial), the profile limits over every mixture of binomials (the upper "
    "one with a floor under the per-test chance), and the regression’s estimate unless the data rule it "
    "out. It is capped by the number who were negative every time, if that is known."
)
REFERENCES = (
    "Böhning D. How many cases do we miss when we screen human populations for disease? Slides, and the "
    "accompanying paper on ratio regression in the Sydney bowel screening study.",
    "Lloyd and Frommer (2004, 2008): the Sydney data, as given by Böhning.",
    "Link (2003): mixtures that truncated counts cannot tell apart, as given by Böhning.",
)


def people_span(interval: Interval) -> str:
    return span(*interval) if interval[1] > 0.5 else "0 to less than 1"


def headline(result: MissedResult) -> str:
    group = result.focus
    if group.verdict is None:
        return f"The number missed in “{group.name}” cannot be estimated. {group.reason}"
    verdict, limits = group.verdict, people_span(group.verdict.plausible)
    found = f"beside the {WHOLE(group.found)} found"
    if verdict.uncapped[0] > verdict.plausible[1]:
        return (
            f"The counts of “{group.name}” point to at least {WHOLE(verdict.uncapped[0])} missed, but only "
            f"{WHOLE(verdict.plausible[1])} people in all were negative every time. Check that total."
        )
    if group.headline is None:
        return (
            f"No model gives a usable estimate of the number missed in “{group.name}”, {found}. "
            f"The plausible range is {limits}."
        )
    number, verb = f"About {WHOLE(group.headline)} people", "were"
    if group.headline < 1.5:
        number, verb = "About 1 person" if group.headline > 0.5 else "Less than 1 person", "was"
    sentences = [
        f"{number} in “{group.name}” {verb} missed, {found}; the plausible range is {limits}.",
        _lead_sentence(group, result.request.regression_key),
    ]
    if group.known_zero is not None:
        sentences.append(f"The true number, hidden from every method, is {WHOLE(group.known_zero)}.")
    elif group.fits[verdict.best].poor:
        sentences.append("No model fits these counts well, so the truth may lie outside that range.")
    elif share := group.kit_sensitivity:
        sentences.append(
            f"So the {result.table.tests} tests together found {PERCENT(share.estimate)} of them "
            f"({span(*share.range, PERCENT)})."
        )
    return " ".join(filter(None, sentences))


def _lead_sentence(group: GroupResult, regression_key: str) -> str:
    verdict = group.verdict
    if verdict is None or verdict.lead is None or not verdict.regression_objection:
        return ""
    regression = f"the ratio regression ({WHOLE(group.estimates[regression_key].missed)})"
    objection = {
        "none made": "The ratio regression gives no estimate here",
        "fit": f"The data rule out {regression}",
        "total": f"The known total rules out {regression}",
    }[verdict.regression_objection]
    rank = "best model" if verdict.lead == verdict.best else "best model with a usable estimate"
    return f"{objection}, so this is from the {rank}, the {METHODS[verdict.lead].lower()}."


def warnings(result: MissedResult) -> tuple[str, ...]:
    return (*_about_groups(result), *_about_the_total(result))


def _about_groups(result: MissedResult) -> Iterator[str]:
    request = result.request
    affected: dict[str, list[str]] = {}
    for group in result.groups:
        for trouble in _troubles(group, request, group is result.focus):
            affected.setdefault(trouble, []).append(group.name)
    if 2 <= result.table.tests <= 3:
        yield (
            f"With {result.table.tests} tests the counts can hardly check a model, and some models are not "
            "identifiable. Rely on the range, not the estimate."
        )
    if 0 < request.bootstrap < 200:
        yield "With fewer than 200 bootstrap samples the regression’s intervals are rough, and too narrow."
    for trouble, names in affected.items():
        yield trouble.replace("{groups}", listed_names(names))


def _troubles(group: GroupResult, request: MissedRequest, is_focus: bool) -> Iterator[str]:
    verdict = group.verdict
    if verdict is None:
        yield f"No estimate for {{groups}}. {group.reason}"
        return
    if group.observed < 30:
        yield "Fewer than 30 people were found in {groups}, so every interval there is rough."
    if group.fits[verdict.best].poor:
        yield "Even the best model fits {groups} badly (p < 0.01), so the truth may lie outside the range."
    if objector := {"fit": "The data rule", "total": "The known total rules"}.get(
        verdict.regression_objection
    ):
        yield f"{objector} out the ratio regression for {{groups}}, so it does not lead there."
    if verdict.lead is None:
        yield "No model gives a finite estimate within the plausible range for {groups}."
    elif verdict.lead != verdict.best and verdict.regression_objection:
        yield "For {groups} the best model’s estimate is infinite or impossible, so a poorer model leads."
    if "ratio_regression" in group.fits and len(group.ratios) < len(group.counts) - 1:
        yield "The regression for {groups} drops the pairs of counts that hold a zero."
    if is_focus and verdict.floor != request.floor:
        yield (
            f"In {{groups}} some people’s per-test chance is clearly below {AS_GIVEN(request.floor)}, so the "
            "any-mixture limit there uses a lower floor, or none."
        )
    if math.isinf(verdict.plausible[1]):
        yield "The counts of {groups} set no upper limit to the number missed."
    elif is_focus and verdict.uncapped[1] > verdict.plausible[1]:
        yield "The upper limit for {groups} comes only from the number negative every time, not its counts."
    if group.range_holds_known_zero is False:
        yield "The known number missed in {groups} lies outside the plausible range: see Validation."


def _about_the_total(result: MissedResult) -> Iterator[str]:
    total = result.group_sum
    if total is None:
        return
    known = f"the {WHOLE(total.known)} who were negative every time"
    if total.plausible[0] > total.known:
        yield (
            f"The groups’ ranges cannot sum to {known}: together they need at least "
            f"{WHOLE(total.plausible[0])}. Check the total and the counts."
        )
    elif total.plausible[1] < total.known:
        yield (
            f"The groups’ ranges cannot sum to {known}: together they reach {WHOLE(total.plausible[1])}. "
            "The rest belong to a group not listed, or almost never test positive; some may be cases."
        )
    elif total.headline is not None and total.headline > total.known:
        yield f"The groups’ estimates sum to {WHOLE(total.headline)}, more than {known}. Some are too high."

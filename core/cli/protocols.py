"""The command `protocols`: k-of-n rules from typed test characteristics, or from a file of counts."""

import argparse
from dataclasses import asdict, replace
from typing import Any

from core.cli.command import Output, number_list, request_from
from core.cli.reading import add_table_arguments, load_table
from core.errors import InputError
from core.missed import CountTable, MissedRequest, estimate_missed
from core.presentation.protocols import present_protocols
from core.progress import Progress, part_of
from core.protocols import (
    InputRange,
    Protocol,
    ProtocolRequest,
    ProtocolResult,
    evaluate_protocols,
    protocols_from_counts,
)
from core.protocols.request import INPUTS, MEASURES, OBJECTIVES, TEST_INPUTS, TYPED_INPUTS
from core.protocols.result import Performance, RuleMap

_DEFAULT = ProtocolRequest()


def add_arguments(parser: argparse.ArgumentParser) -> None:
    typed = parser.add_argument_group("one test, typed as fractions (give all three, or --from)")
    typed.add_argument("--sensitivity", type=float, metavar="S", help="the chance that a case tests positive")
    typed.add_argument("--false-positive-rate", type=float, metavar="B", help="one minus the specificity")
    typed.add_argument("--prevalence", type=float, metavar="P", help="the share of people with the disease")
    add_table_arguments(parser, "counts", flag="--from")
    parser.add_argument("--diseased", metavar="GROUP[,GROUP]", help="the file's groups that count as cases")
    parser.add_argument("--lost", type=int, metavar="N", help="people lost after a positive test")
    _add_rule_flags(parser)
    _add_choice_flags(parser)
    _add_firmness_flags(parser)


def _add_rule_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("rules and costs")
    for name, kind, metavar, about in (
        ("max_tests", int, "N", "the longest sequence"),
        ("overhead", float, "COST", "the cost of screening a person, apart from the tests"),
        ("test_cost", float, "COST", "the cost of one test"),
        ("follow_up_cost", float, "COST", "the cost of following up one positive person"),
        ("currency", str, "SIGN", "the currency's sign or code"),
    ):
        text = f"{about} (default: {getattr(_DEFAULT, name)})"
        group.add_argument(_flag(name), type=kind, metavar=metavar, help=text)
    group.add_argument("--no-repeats", dest="repeats", action="store_false", help="single sequences only")
    group.add_argument(
        "--early-stopping", action="store_true", help="stop testing once the result is settled"
    )


def _add_choice_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("choosing a rule")
    group.add_argument(
        "--objective",
        type=_key,
        choices=OBJECTIVES,
        help="the least cost per case (the default), or the most cases within the limits",
    )
    group.add_argument("--min-sensitivity", type=float, metavar="S", help="the least sensitivity of a rule")
    group.add_argument("--min-specificity", type=float, metavar="S", help="the least specificity of a rule")
    group.add_argument("--max-tests-each", type=int, metavar="N", help="most tests a person, repeat included")
    group.add_argument("--budget", type=float, metavar="COST", help="the most to spend per 10,000 people")
    group.add_argument(
        "--follow-up-capacity", type=float, metavar="N", help="most follow-ups per 10,000 people"
    )
    group.add_argument(
        "--recommend-extrapolated", action="store_true", help="let a rule beyond the counts be recommended"
    )
    group.add_argument(
        "--rule",
        dest="chosen_rule",
        metavar="RULE",
        help="the rule to show in detail, such as “4 of 6 repeated”",
    )
    group.add_argument("--heat-map", type=_key, choices=MEASURES, help="what the heat map shows")


def _add_firmness_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("how firm the choice is")
    group.add_argument(
        "--uncertainty",
        type=float,
        metavar="U",
        help=f"costs and odds may be 1 + U times as large or as small (default: {_DEFAULT.uncertainty})",
    )
    group.add_argument(
        "--range",
        dest="ranges",
        action="append",
        type=_input_range,
        metavar="INPUT=LOW,HIGH",
        help=f"one input's own range; may be repeated. Inputs: {', '.join(TYPED_INPUTS)}",
    )
    for side, way in (("x", "across"), ("y", "up")):
        about = f"the input {way} the best-rule map: {', '.join(INPUTS)}"
        group.add_argument(f"--map-{side}", type=_key, choices=INPUTS, metavar="INPUT", help=about)
        about = f"that input's values {way} the map (default: its range)"
        group.add_argument(f"--map-{side}-values", type=number_list, metavar="LIST", help=about)
    group.add_argument(
        "--draws", type=int, metavar="N", help=f"draws of the inputs (default: {_DEFAULT.draws})"
    )
    group.add_argument("--seed", type=int, help=f"the seed of the draws (default: {_DEFAULT.seed})")


def run(arguments: argparse.Namespace, progress: Progress) -> Output:
    _check_one_source(arguments)
    request = request_from(ProtocolRequest, arguments, diseased=(), ranges=tuple(arguments.ranges or ()))
    notes: tuple[str, ...] = ()
    if arguments.file is None:
        result = evaluate_protocols(request, progress)
    else:
        imported = load_table(arguments, "counts", part_of(progress, 0, 0.2))
        names = _group_names(arguments.diseased or "", imported.table)
        missed_request = MissedRequest(bootstrap=0, lost=arguments.lost or 0)
        missed = estimate_missed(imported.table, missed_request, part_of(progress, 0.2, 0.7))
        result = protocols_from_counts(missed, replace(request, diseased=names), part_of(progress, 0.7, 1))
        notes = imported.notes
    report = present_protocols(result)
    return Output(report, _json(result) | {"recommendation": report.headline}, notes)


def _check_one_source(arguments: argparse.Namespace) -> None:
    """A script that forgets a flag must not get Cornell's value in its place."""
    typed = [name for name in TEST_INPUTS if getattr(arguments, name) is not None]
    if arguments.file is not None:
        if typed:
            raise InputError(f"--from takes that from the counts. Leave out {_flag(typed[0])}, or --from.")
        return
    for name in ("diseased", "lost", "tests", "sheet"):
        if getattr(arguments, name) is not None:
            raise InputError(f"{_flag(name)} describes a file of counts. Give the file with --from.")
    if lacking := [_flag(name) for name in TEST_INPUTS if name not in typed]:
        raise InputError(f"Give {', '.join(lacking)}, or a file of counts with --from.")


def _group_names(text: str, table: CountTable) -> tuple[str, ...]:
    """A group's own name may hold a comma."""
    if any(group.name == text for group in table.groups):
        return (text,)
    return tuple(name for part in text.split(",") if (name := part.strip()))


def _json(result: ProtocolResult) -> dict[str, Any]:
    counts = result.counts
    return {
        "prevalence": result.prevalence,
        "currency": result.request.currency,
        "objective": result.request.objective,
        "early_stopping": result.request.early_stopping,
        "recommended": result.recommended and _protocol(result.recommended),
        "remedies": [asdict(each.rule) | {"limits": dict(each.eased)} for each in result.remedies],
        "protocols": [_protocol(each) for each in result.protocols],
        "frontier": [asdict(each.rule) for each in result.frontier],
        "chance_none_qualifies": result.chance_none,
        "shown": asdict(result.shown.rule),
        "tornado": [
            {
                "input": each.name,
                "range": [each.span.low, each.span.high],
                "cost_per_case": each.cost_per_case,
                "best": [rule and asdict(rule) for rule in each.best],
            }
            for each in result.swings
        ],
        "map": result.rule_map and _map(result.rule_map),
        "counts": counts
        and {
            "tests": counts.table.tests,
            "diseased": counts.diseased,
            "observed": counts.cases_observed,
            "missed": counts.missed.value,
            "plausible_missed": [counts.missed.low, counts.missed.high],
            "other_negatives": counts.other_negatives.value,
            "per_test_sensitivity": counts.per_test_sensitivity,
            "per_test_false_positive_rate": counts.per_test_false_positive_rate,
        },
    }


def _protocol(protocol: Protocol) -> dict[str, Any]:
    return _flat(protocol) | {
        "expected_tests": protocol.expected_tests,
        "qualifies": not protocol.fails and protocol.cases_found > 0,
        "if_independent": protocol.if_independent and _flat(protocol.if_independent),
    }


def _flat(performance: Performance) -> dict[str, Any]:
    figures = asdict(performance)
    return figures.pop("rule") | figures


def _map(rule_map: RuleMap) -> dict[str, Any]:
    return vars(rule_map) | {"best": [[each and _flat(each) for each in row] for row in rule_map.best]}


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _key(text: str) -> str:
    return text.strip().lower().replace("-", "_")


def _input_range(text: str) -> InputRange:
    name, _, ends = text.partition("=")
    if ends.count(",") != 1:
        raise argparse.ArgumentTypeError(
            f"“{text}” is not an input and its range, such as prevalence=0.005,0.01"
        )
    return InputRange(_key(name), *number_list(ends))

"""The command `lead-time`: the time that screening gains."""

import argparse

from core.cli.command import Output
from core.cli.flags import add_flags, request_from
from core.cli.lifetime import estimates_json
from core.cli.reading import add_model_arguments, load_model
from core.natural_history import LeadTimeRequest, lead_time
from core.presentation.lifetime import present_lead_time
from core.progress import Progress


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_model_arguments(parser)
    add_flags(parser, LeadTimeRequest)


def run(arguments: argparse.Namespace, progress: Progress) -> Output:
    request = request_from(LeadTimeRequest, arguments)
    result = lead_time(load_model(arguments), request, progress)
    schedules = [
        {
            "start": request.start,
            "horizon": request.horizon,
            "every_months": each.every_months,
            **estimates_json(each),
        }
        for each in result.schedules
    ]
    return Output(
        present_lead_time(result),
        {"model": result.model.name, "draws": len(result.model), "schedules": schedules},
    )

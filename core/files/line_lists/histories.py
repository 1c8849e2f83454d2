"""Turns a list of events, or a table of exams and one of people, into individual histories."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.files.line_lists.dates import read_days
from core.files.line_lists.duplicates import DISPUTED, per_person
from core.files.line_lists.history_columns import (
    CLINICAL,
    DETECTED,
    DIAGNOSED,
    END,
    ENDS,
    ENTRY,
    NEGATIVE,
    POSITIVE,
    read_ages,
    read_endings,
    read_events,
)
from core.files.line_lists.names import read_names
from core.files.line_lists.records import ABSENT, COUNTING, Mask, Records, Whole, grouped, read_records
from core.files.plan import OpenPlan
from core.files.problems import Hinted
from core.files.unused import note_unused
from core.natural_history.histories import Ending, Histories
from core.natural_history.rounds import MOST_ROUNDS
from core.numerics import Floats
from core.progress import part_of

_TIMES = ("age", "date", "birth", "entry", *ENDS)
_CASES = (DETECTED, DIAGNOSED, CLINICAL)
_WORK_UP_YEARS = 1
_NO_BIRTH = Hinted(
    "Dates give ages only with a date or year of birth. Add that column, or say which it is.",
    "--column birth=…",
)


class _Events(NamedTuple):
    """`source` is 0 for the events or exams and 1 for the people, and `entry` the place in those records."""

    person: Whole
    age: Floats
    event: Whole
    source: Whole
    entry: Whole

    def take(self, kept: Mask | Whole) -> "_Events":
        return _Events(
            self.person[kept], self.age[kept], self.event[kept], self.source[kept], self.entry[kept]
        )

    def are(self, *events: int) -> Mask:
        return np.isin(self.event, events)

    def of_people_with(self, marked: Mask) -> Mask:
        return np.isin(self.person, self.person[marked])

    def before(self, marked: Mask) -> Whole:
        """How many of the person's earlier events are marked."""
        running: Whole = np.cumsum(marked) - marked
        return running - running[np.searchsorted(self.person, self.person)]


def read(plans: Sequence[OpenPlan]) -> Histories:
    """The plan of the events or exams, then that of the people if there is one."""
    if plans[0].layout == "people":
        plans[0].stop("This table has a row for each person. Give the table of their exams with it.")
    findings, tables = plans[0].findings, []
    progress = findings.progress
    for index, plan in enumerate(plans):
        findings.progress = part_of(progress, 0.8 * index / len(plans), 0.8 * (index + 1) / len(plans))
        which = (" of the exams", " of the people")[index] if len(plans) > 1 else ""
        records = read_records(_with_one_time(plan, plans), [plan.column(role) for role in _TIMES], which)
        records.check_identified()
        tables.append(records)
        note_unused(records.plan, records.plan.used_columns, which)
    findings.progress = progress
    return _Assembly(tables).histories()


def _with_one_time(plan: OpenPlan, plans: Sequence[OpenPlan]) -> OpenPlan:
    """Dates are the more exact, but give ages only with a birth."""
    if not {"age", "date"} <= plan.roles.keys():
        return plan
    spare = "age" if any("birth" in each.roles for each in plans) else "date"
    return replace(plan, roles={role: columns for role, columns in plan.roles.items() if role != spare})


class _Assembly:
    """Everyone's events in order of age, from which each step drops what cannot count, with a note."""

    def __init__(self, tables: list[Records]) -> None:
        self.tables, self.plan = tables, tables[0].plan
        identities = np.concatenate([each.identities for each in tables if each.identities is not None])
        everyone, firsts = grouped(np.where(identities == 0, np.arange(len(identities)), identities))
        self.size = len(firsts)
        self.people = np.split(everyone, [len(tables[0].rows)])[: len(tables)]
        self.disputed = np.zeros(self.size, bool)
        self.births = self._of_each_person("birth")
        self.cohorts = [""]
        self.cohort = self._of_each_person("cohort")
        events = _Events(*map(np.concatenate, zip(*self._listed(), strict=True)))
        self.plan.check()
        self.events = events.take(np.lexsort((events.event, events.age, events.person)))

    def _of_each_person(self, role: str) -> Whole | None:
        """From the table of people if it has the column, and from any of a person's rows."""
        for records, people in reversed(list(zip(self.tables, self.people, strict=True))):
            if role in records.plan.roles:
                if role == "birth":
                    values = read_days(records, role)
                else:
                    self.cohorts, values = read_names(records, role, people=people)
                found, disputed = per_person(people, self.size, values)
                self.disputed |= disputed
                return found
        return None

    def _ages(self, source: int, role: str) -> Floats:
        records = self.tables[source]

        def births() -> Whole:
            if self.births is None:
                records.stop(_NO_BIRTH, role)
            return self.births[self.people[source]]

        return read_ages(records, role, births)

    def _listed(self) -> list[_Events]:
        def listed(source: int, ages: Floats, events: Whole | int, kept: Mask | bool = True) -> _Events:
            sources, entries = np.full(len(ages), source), np.arange(len(ages))
            every = _Events(self.people[source], ages, np.full(len(ages), events), sources, entries)
            return every.take(np.full(len(ages), kept))

        ages = self._ages(0, "date" if "date" in self.plan.roles else "age")
        exams = listed(0, ages, read_events(self.tables[0], len(self.tables) > 1))
        if len(self.tables) == 1:
            return [exams]
        endings = read_endings(self.tables[1])
        entry, diagnosis, end, death = (self._ages(1, role) for role in ("entry", *ENDS))
        end, is_dated, is_case = np.fmin(end, death), ~np.isnan(diagnosis), np.isin(endings, _CASES)
        if "diagnosis" in self.tables[1].plan.roles:
            count = np.count_nonzero(is_case & ~is_dated & ~np.isnan(end))
            self._note_count(count, "Diagnoses with no time of their own were put at the end of follow-up")
        else:
            count = np.count_nonzero(endings == ABSENT)
            self._note_count(count, "People with no ending were taken to have had no diagnosis")
        case = np.where(is_case, endings, DIAGNOSED)
        is_case |= is_dated
        # Someone with no exam and no end still needs an event, to be counted among those left out.
        has_end = ~np.isnan(end) | ~np.isin(self.people[1], self.people[0])
        return [
            exams,
            listed(1, entry, ENTRY, ~np.isnan(entry)),
            listed(1, np.where(is_dated, diagnosis, end), case, is_case),
            listed(1, end, END, (has_end & ~is_case) | (end < diagnosis)),
        ]

    def _note_count(self, count: int | np.integer, sentence: str) -> None:
        if count:
            self.plan.note(f"{sentence}: {count:,}.")

    def _drop(self, dropped: Mask, reason: str, unit: str = "people") -> None:
        """The note says how many cases go with them."""
        self.plan.findings.progress(0.97, COUNTING)
        if unit == "people":
            dropped = self.events.of_people_with(dropped)
        gone, self.events = self.events.take(dropped), self.events.take(~dropped)
        if cases := len(np.unique(gone.person[gone.are(*_CASES)])):
            reason += f", including {cases:,} {'diagnoses' if cases > 1 else 'diagnosis'}"
        if unit == "people":
            gone = gone.take(np.lexsort((gone.entry, gone.source)))
            gone = gone.take(grouped(gone.person)[1])
        for source, records in enumerate(self.tables):
            if (gone.source == source).any():
                records.left_out(reason, gone.entry[gone.source == source], unit, len(gone.entry))
                break

    def histories(self) -> Histories:
        self._drop_unplaced()
        self._drop_repeats()
        self._drop_outside_follow_up()
        self._settle_positives()
        if not len(self.events.age):
            self.plan.stop(" ".join(["Nobody has a history that can count.", *self.plan.findings.notes]))
        return self._built()

    def _drop_unplaced(self) -> None:
        nameless = np.concatenate(
            [people[~each.is_identified] for each, people in zip(self.tables, self.people, strict=True)]
        )
        self._drop(np.isin(self.events.person, nameless), "with no identifier", "records")
        if len(self.tables) > 1:
            if not np.isin(self.people[0], self.people[1]).any():
                self.tables[1].stop(
                    "No identifier here is among the exams. Write them alike in both.", "person"
                )
            self._drop(~np.isin(self.events.person, self.people[1]), "missing from the table of people")
            has_entered = self.events.of_people_with(self.events.are(ENTRY)) & ~self.events.are(DETECTED)
            self._drop(~np.isin(self.events.person, self.people[0]) & ~has_entered, "missing from the exams")
            # Two rows for one person must tell the same story.
            told = self.events.take((self.events.source == 1) & ~self.events.are(ENTRY))
            stories = np.unique(np.nan_to_num(told.age), return_inverse=True)[1] * (END + 1) + told.event
            firsts = grouped(told.entry)[1]
            self.disputed |= per_person(told.person[firsts], self.size, stories[firsts])[1]
        self._drop(self.disputed[self.events.person], DISPUTED)
        if self.cohort is not None:
            self._drop(self.cohort[self.events.person] < 0, "with no cohort")
        # Without its diagnosis, the rest of such a history would pass for a healthy one.
        self._drop(np.isnan(self.events.age) & self.events.are(*_CASES), "with a diagnosis at no known age")
        self._drop(
            np.isnan(self.events.age) | self.events.are(ABSENT), "with no known age or result", "records"
        )

    def _drop_repeats(self) -> None:
        events = self.events
        is_same_time = (np.diff(events.person, append=-1) == 0) & (np.diff(events.age, append=-1) == 0)
        self._drop(is_same_time & (np.diff(events.event, append=-1) == 0), "of another row", "duplicates")
        events = self.events
        is_same_time = (np.diff(events.person, append=-1) == 0) & (np.diff(events.age, append=-1) == 0)
        is_overruled = is_same_time & events.are(NEGATIVE) & np.roll(events.are(POSITIVE, DETECTED), -1)
        self._drop(
            is_overruled, "given as negative, and at the same age as positive or screen-detected", "exams"
        )

    def _drop_outside_follow_up(self) -> None:
        events = self.events
        is_exam, is_final = events.are(NEGATIVE, POSITIVE, DETECTED), events.are(*_CASES, END)
        is_early = is_final & (events.before(is_exam) == 0) & ~is_exam & events.of_people_with(is_exam)
        self._drop(is_early, "with a diagnosis or an end before the first exam")
        self._drop(
            self.events.before(self.events.are(*_CASES, END)) > 0, "after a diagnosis or the end", "records"
        )
        events = self.events
        has_start = events.of_people_with(events.are(ENTRY, NEGATIVE, POSITIVE, DETECTED))
        self._drop(~has_start, "with no exam and no entry")
        self._drop(~self.events.of_people_with(~self.events.are(ENTRY)), "with an entry and nothing after it")
        events = self.events
        # The history of someone examined starts at the first exam.
        is_examined = events.of_people_with(events.are(NEGATIVE, POSITIVE, DETECTED))
        self.events = events.take(~(events.are(ENTRY) & is_examined))
        count = len(np.unique(events.person[~is_examined]))
        self._note_count(count, "People never examined, who count only in a cohort of their own")

    def _settle_positives(self) -> None:
        """A positive exam found the diagnosis that comes next, or else was a false alarm."""
        events = self.events
        follows = np.roll(events.are(POSITIVE), 1) & (np.diff(events.person, prepend=-1) == 0)
        is_prompt = follows & (np.diff(events.age, prepend=0) <= _WORK_UP_YEARS + 1e-9)
        is_found = (events.are(DETECTED) & follows) | (events.are(DIAGNOSED) & is_prompt)
        finds = np.roll(is_found, -1)
        for marked, sentence in (
            (
                events.are(DIAGNOSED),
                "Diagnoses that do not say how they were found count as screen-detected within a year "
                "of a positive last exam, and otherwise as clinical",
            ),
            (
                events.are(DETECTED) & ~follows & (events.source == 1),
                "Screen-detected cases with no positive last exam were given one at their diagnosis",
            ),
            (
                events.are(POSITIVE) & ~finds,
                "Positive exams that led to no diagnosis were false alarms, and count as negative",
            ),
        ):
            self._note_count(np.count_nonzero(marked), sentence)
        settled = np.select(
            [finds, events.are(POSITIVE), events.are(DIAGNOSED)], [DETECTED, NEGATIVE, CLINICAL], events.event
        )
        self.events = events._replace(event=settled).take(~is_found)

    def _built(self) -> Histories:
        events = self.events
        _, firsts, person = np.unique(events.person, return_index=True, return_inverse=True)
        lasts, is_negative = np.append(firsts[1:], len(person)) - 1, events.are(NEGATIVE)
        is_exam = events.are(NEGATIVE, DETECTED)
        earlier = events.before(is_exam)
        for index in np.flatnonzero(is_exam & (earlier == MOST_ROUNDS))[:1]:
            records = self.tables[events.source[index]]
            message = f"This person has over {MOST_ROUNDS} exams. Check that the identifier is one person’s."
            records.stop(message, "person", int(records.rows[events.entry[index]]))
        last = events.take(lasts)
        endings = np.select(
            [last.are(DETECTED), last.are(CLINICAL), last.are(END)],
            [Ending.SCREEN_DETECTED, Ending.CLINICAL, Ending.WELL],
            Ending.OPEN,
        )
        self._note_count(
            np.count_nonzero(endings == Ending.OPEN), "Histories with no end stop at their last exam"
        )
        cohort = np.zeros_like(firsts) if self.cohort is None else self.cohort[last.person]
        names, cohort_of = np.unique(np.array(self.cohorts, object)[cohort], return_inverse=True)
        negatives = np.bincount(person[is_negative], minlength=len(firsts))
        histories = Histories(
            events.age[firsts], negatives, events.age[is_negative], last.age, endings, cohort_of, tuple(names)
        )
        # Ties in age order would otherwise keep the order of the rows or of the identifiers.
        exams = np.bincount(person, events.age * np.sqrt(earlier + np.pi))
        return histories.take(np.lexsort((exams, cohort_of))).in_age_order()

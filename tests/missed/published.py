"""The published tables, typed here so that these tests do not depend on the file reader."""

from core.missed import CountTable, Group, MissedRequest, TwoTestClass, TwoTestTable, estimate_missed

CANCER = (46, 27, 26, 33, 39, 57)
SYDNEY = CountTable(
    (
        Group("healthy", (1123, 264, 103, 35, 25, 17)),
        Group("polyps", (772, 245, 108, 72, 45, 69)),
        Group("cancer", CANCER),
    ),
    all_negative=46553,
)
RETEST = CountTable((Group("cancer", (8, 12, 16, 21, 12, 31), known_zero=25),))
GOLF_TEES = (46, 28, 21, 13, 23, 14, 6, 11)
HIP = TwoTestTable((TwoTestClass("cancer", 10, 24, 21), TwoTestClass("no cancer", 13, 144, 95)), 19904)


def analyse(counts, all_negative=None, **options):
    """The result for a table of one group."""
    table = CountTable((Group("cases", tuple(counts)),), all_negative)
    return estimate_missed(table, MissedRequest(**{"bootstrap": 0, **options}))

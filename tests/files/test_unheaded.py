"""Tables whose headings say nothing must be refused, not read by chance."""

import pytest

from core.errors import InputError
from core.files import read_table
from core.files.options import PastedText


def test_a_line_list_with_no_header_does_not_lose_its_first_person():
    rows = "".join(f"Person {i}\t1960-03-01\t1\t{i % 2}\t0\tcancer\n" for i in range(40))
    with pytest.raises(InputError):
        read_table(PastedText(rows), "counts")


def test_rounds_under_unknown_headings_are_not_taken_for_transposed_counts():
    with pytest.raises(InputError):
        read_table(PastedText("aaa\tbbb\tccc\tddd\teee\n55\t1\t19711\t142\t15\n55\t2\t17669\t66\t10\n"))

"""What `make quick` leaves out: whatever calls `skip_if_quick`, and what is marked `slow`.

The workflow, the browser and the public recordings call it, so few tests need the mark.
"""

import pytest

is_quick = False


def skip_if_quick():
    if is_quick:
        pytest.skip("`make test` runs it")

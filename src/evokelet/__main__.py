"""`python -m evokelet` is the `evokelet` command."""

import sys

from evokelet.cli import main

sys.exit(main())

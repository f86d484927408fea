"""What only makes a decision faster. `REFIMPL_SHORTCUTS=0` in the environment turns it all off."""

import os

ENABLED = os.environ.get("REFIMPL_SHORTCUTS") != "0"

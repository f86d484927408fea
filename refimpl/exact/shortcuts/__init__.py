"""What only makes a decision faster. `REFIMPL_SHORTCUTS=0` in the environment turns it all off.

While they are on, results rest on the shortcuts too. So each one proves what it settles.
"""

import os

ENABLED = os.environ.get("REFIMPL_SHORTCUTS") != "0"

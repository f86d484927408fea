"""Skip a test that needs a package which only an extra installs."""

import pytest


def need(module):
    """Import a module, or skip the test or the file that asks for it."""
    return pytest.importorskip(module, reason=f'needs {module}: pip install ".[test]"')

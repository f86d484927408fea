import pytest

from tests.properties.formal.coq import Coq


@pytest.fixture(scope="session")
def coq(tmp_path_factory):
    """Coq, with all the proofs built."""
    coq = Coq(tmp_path_factory.mktemp("formal"))
    coq.require()
    coq.build()
    return coq

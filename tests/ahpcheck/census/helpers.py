"""Jobs from short text, and profiles by the plain reference."""

from fractions import Fraction

from ahpcheck import batch
from ahpcheck.census.job import Job
from ahpcheck.guess.family import Family
from refimpl import ReciprocalMatrix, plain
from refimpl.internal import parse_scale


def job_of(size, scale, max_cr=None, **settings):
    """The random index is 1."""
    bound = () if max_cr is None else (Fraction(max_cr), Fraction(1))
    return Job(size, Family(parse_scale(scale), *bound), **settings)


def plain_profile(rows):
    matrix = ReciprocalMatrix(rows)
    return tuple(map(len, plain.components(len(matrix), plain.perron_arcs(matrix))))


def plain_code(rows):
    return batch.profile_code(plain_profile(rows))

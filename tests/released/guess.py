"""The guesses of the stored finds and checkpoints. A checkpoint holds this file's digest."""

from refimpl import perron_vector


def respects_the_judgement(matrix, pair):
    weights = perron_vector(matrix)
    return matrix[pair] <= 1 or weights[pair[0]] >= weights[pair[1]]


def stays_below_the_other(matrix, other, pair, factor):
    return matrix[pair] <= other[pair] or matrix[pair] * factor < 5

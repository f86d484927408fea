"""From the bytes of a file to grids of cells, and from grids to labelled matrices.

`formats` lays a file out as grids. Each recogniser in `deciding.RECOGNISERS` proposes candidates:
the cells that a table would take up, and the evidence that it holds judgements. No recogniser
changes a grid or sees another's candidates, so their order sets only that of the readings.
`deciding.settle` alone gives each cell to at most one candidate, and says which are judged; the
others are named in a note. To add a case, put its text in `tests/ahpcheck/reading`. If no candidate
covers the table, mend the outline that its recogniser draws. If the wrong one is judged, mend its
evidence.
"""

"""What a report says of each matrix, and its renderings.

`findings` lists the parts of a report. `analysis` works each one out, with numbers from `factors`
and `short_numbers`, and `time_limit` has that done in time. The rest only present the findings.
"""

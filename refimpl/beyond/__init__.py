"""Beyond the paper: witnesses, other weightings, revising a judgement, and scales."""

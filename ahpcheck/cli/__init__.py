"""The ahpcheck command: it parses, calls and prints."""

from ahpcheck.namesake import hold_properties

hold_properties()

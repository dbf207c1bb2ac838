"""Checks that eqcad's answers and times do not depend on the form in which a problem is written."""

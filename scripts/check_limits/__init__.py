"""Runs eqcad on generated scripts under small limits, and looks for crashes, overruns and wrong answers."""

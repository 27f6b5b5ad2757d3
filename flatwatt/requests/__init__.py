"""From requests as controllers write them to the solver's problems.

What is not recognised here passes on unchanged, for the solver to refuse in its own words.
"""

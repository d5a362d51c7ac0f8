"""How the quality of motion is measured. docs/measurements.md gives each definition in words.

Nothing here asks a model what it did: every measure sees only takes, results and labels.
"""

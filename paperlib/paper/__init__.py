"""A chapter's first part: a paper's inputs, its ledger, and its tables and figures.

A notebook rebuilds each printed table from the paper's own inputs, with the mathematics of
`paperlib.models`, and hands it to a `Paper`. That finds the table's printed figures in the
chapter's ``published.csv``, and holds each one to the verdict that is recorded there.

Read the modules in this order:

paper
    `Paper`, which is all that a notebook uses.
chapter
    Where a chapter keeps its inputs and its published figures.
rows, printed, claims
    One printed figure or one claim, and the rule by which it passes or fails.
ledger
    All the rows and claims of one paper.
prose
    How a number in a sentence is held to the calculation.
results, allowances
    How our value for a printed figure is found, and how far rounding may have moved it.
model_tables
    The Coale-Demeny life tables that the papers take their survival from.

The others only show things: `comparison`, `writer`, `figures`, `text` and `outputs`.
"""

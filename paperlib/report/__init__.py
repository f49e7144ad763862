"""A chapter's second part. `report.Report` shows the models' results.

Each of six questions has a module, with its figures and tables, and a template in ``templates/``,
with its sentences: `users`, `growth`, `sterilisation`, `protection`, `change` and `fact_sheet`.
`plans` is the part of the first that follows the years.
"""

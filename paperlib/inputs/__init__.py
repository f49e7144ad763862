"""From a user's file to checked populations, by one way.

1. `grid`: bytes become rows of cells. It knows formats and encodings, and no demography.
2. `find`: looks for the table, and gives the ranges that the user could have pointed at.
3. `cut`: found or pointed, the ranges become a tidy table, with a row for each number.
4. `populations`: choose by label, settle the units, run the `checks`, and build the models.

`names` says what a heading, an age or a number means. Where none of these can tell, the file is
refused with the choices; nothing is tried to see whether it passes.
"""

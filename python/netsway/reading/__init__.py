"""From any input to graphs, in four stages that the data passes through once each.

    bytes --open--> text --parse--> Records --select--> Edges --build--> a graph's arrays

open    Finds the bytes in a path, stream or archive, and decodes them.
parse   Has a module for each format. It finds the table, and says nothing of what it means.
        Data frames and other libraries' graphs enter here.
select  Gives the columns their roles, keeps the rows asked for, and settles flows, totals,
        countries and dimensions. Files and frames arrive in one form, so they share every rule.
build   Merges repeated edges into the arrays that the kernels take.

`pipeline` calls the stages in turn. The other modules beside it hold what the stages share, such
as the `Log` of notes and doubts that travels with the data.
"""

"""The one reader of tables, as people type them and as programs save them.

``rows`` splits the text into cells, ``frame`` finds the title, the header and the rows' names, and
``columns`` reads each column's numbers in one spelling. Each use then names the columns it needs.
"""

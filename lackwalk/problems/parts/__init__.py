"""The four parts of a coined walk: its start, its coin, its shift and its oracle.

Each part is a frozen value that answers for itself. Every answer that allows a shortcut is "no",
unless a kind of part says otherwise. A kind has a name, and registers its gates in
``circuits.any_graph`` and its action in ``reference``. No caller changes.
"""

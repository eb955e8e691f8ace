"""The headings under which a command's help lists its options."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from typer.core import TyperCommand

_REQUIRED, _OWN = "Required", "Options"
_SHARED = {
    "A complete bipartite graph": "n1 n2 marked_x marked_y l1 l2",
    "Any other graph": "graph marked weights negate",
    "A graph from a file": "ends graph_format simplify edge_weights weight_column directed",
    "An oracle in place of listed marks": "oracle_x oracle_y oracle oracle_ancillas oracle_phase "
    "solutions",
    "The start, the coin and the shift": "start start_at coin coin_state shift",
    "Continuous time": "continuous time gamma laplacian tolerance",
    "The circuit": "steps encoding ancillas max_gates",
    "Under noise": "detect_errors with_grover dynamical_decoupling twirling",
    "The report": "curve plot as_json help",
}
_HEADING_OF = {name: heading for heading, names in _SHARED.items() for name in names.split()}


def under_headings(parameters: Iterable[Any]) -> dict[str, list[Any]]:
    """Sort a command's parameters: first the required ones, then its own, then the shared ones."""
    sections: dict[str, list[Any]] = {heading: [] for heading in (_REQUIRED, _OWN, *_SHARED)}
    for each in parameters:
        is_required = each.param_type_name == "argument" or (each.help or "").startswith(_REQUIRED)
        sections[_REQUIRED if is_required else _HEADING_OF.get(each.name, _OWN)].append(each)
    return {heading: members for heading, members in sections.items() if members}


class CommandWithHeadings(TyperCommand):
    def format_options(self, ctx: Any, formatter: Any) -> None:
        for heading, members in under_headings(self.get_params(ctx)).items():
            with formatter.section(heading):
                formatter.write_dl([each.get_help_record(ctx) for each in members])

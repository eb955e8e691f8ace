"""Options that mean the same in every command.

They arrive as text, and the library reads them, so both accept the same spellings.
"""

from __future__ import annotations

from typing import Annotated, Any

from typer import Option

from lackwalk.plumbing import inputs, limits

# The library's functions take these as text too, though their signatures name the plain types.
Text = Any


def text(*names: str, metavar: str, help: str) -> Any:
    return Option(*names, metavar=metavar, help=help, parser=str, show_default=False)


N1 = Annotated[Text, text("--n1", metavar="N", help="Vertices in set X, from 1 to 2**40.")]
N2 = Annotated[Text, text("--n2", metavar="N", help="Vertices in set Y.")]
MarkedX = Annotated[
    list[str] | None,
    Option("--marked-x", metavar="LIST", help="Marked vertices in X, from 0: 5,321,870 or 0-2."),
]
MarkedY = Annotated[
    list[str] | None, Option("--marked-y", metavar="LIST", help="Marked vertices in Y.")
]
OracleX = Annotated[
    Text,
    text(
        "--oracle-x",
        metavar="ORACLE",
        help="Marks in X by a formula such as 'a & (b | ~c)', or a DIMACS, QASM or QPY file.",
    ),
]
OracleY = Annotated[Text, text("--oracle-y", metavar="ORACLE", help="The same for Y.")]
OracleAncillas = Annotated[
    Text,
    text("--oracle-ancillas", metavar="N", help="An oracle file's last N qubits are ancillas."),
]
OraclePhase = Annotated[
    Text, text("--oracle-phase", metavar="ANGLE", help="A global phase to add to an oracle file.")
]
Solutions = Annotated[
    Text, text("--solutions", metavar="N", help="How many vertices an oracle marks, if it is wide.")
]
L1 = Annotated[Text, text("--l1", metavar="W", help="Loop weight in X. Default: the paper's.")]
L2 = Annotated[Text, text("--l2", metavar="W", help="Loop weight in Y. Default: the paper's.")]
Graph = Annotated[
    Text,
    text(
        "--graph",
        metavar="GRAPH",
        help="Any other graph, in place of --n1 and --n2: cycle:200, torus:16x16, hypercube:10, "
        "complete:1024, bipartite:8x4, grid:10x10, path:32, or a file.",
    ),
]
GraphFormat = Annotated[
    Text,
    text(
        "--graph-format",
        metavar="NAME",
        help="How to read a table that fits several ways: edge-list, headed-edge-list, "
        "counted-edge-list, numbered-edge-list, adjacency-matrix or adjacency-list.",
    ),
]
Ends = Annotated[
    Text,
    text(
        "--ends",
        metavar="A,B",
        help="The two columns of a table that hold an edge's ends, by title or by number from 1.",
    ),
]
Simplify = Annotated[
    bool | None,
    Option(
        "--simplify",
        help="Drop a file's self-loops, directions, lone vertices and edges of weight 0.",
    ),
]
Marked = Annotated[
    list[str] | None,
    Option(
        "--marked",
        metavar="LIST",
        help="The marked vertices of --graph: 5,7-9, names, (row,column) or 0b0101.",
    ),
]
Oracle = Annotated[Text, text("--oracle", metavar="ORACLE", help="As --oracle-x, for --graph.")]
Weights = Annotated[
    Text,
    text(
        "--weights",
        metavar="NUMBER|FILE",
        help="The loop weights of --graph, or ramp for weights that fall from step to step. "
        "Default: marks x degree**2 / (sum of the degrees) in the interpolated search, and "
        "otherwise marks x degree / vertices.",
    ),
]
Negate = Annotated[
    Text,
    text(
        "--negate",
        metavar="WHAT",
        help="With --graph, what the oracle negates: interpolated, a mark's arcs, only its loops, "
        "or skw for the coin -I. Default: interpolated, or arcs if you give --weights, --coin, "
        "--shift, a start or --directed.",
    ),
]
StartAt = Annotated[
    Text,
    text(
        "--start-at",
        metavar="VERTEX",
        help="With --graph: start on one vertex, or on several as in 3=1,5=i.",
    ),
]
Coin = Annotated[
    Text,
    text(
        "--coin",
        metavar="NAME|FILE",
        help="With --graph: grover (default), hadamard, fourier, identity, or a file with a "
        "unitary matrix, a circuit, or JSON with by_vertex or by_step.",
    ),
]
Shift = Annotated[
    Text,
    text(
        "--shift",
        metavar="NAME",
        help="flip-flop or moving. By default, flip-flop for Grover's coin or on a network.",
    ),
]
CoinState = Annotated[
    Text,
    text(
        "--coin-state",
        metavar="LIST",
        help="The amplitude of each direction at the start, as in 1,i. The loop's may follow.",
    ),
]
EdgeWeights = Annotated[
    bool | None,
    Option(
        "--edge-weights/--no-edge-weights",
        help="Whether to walk by the edges' weights. Default: if the file says that it has them.",
        show_default=False,
    ),
]
WeightColumn = Annotated[
    Text,
    text(
        "--weight-column",
        metavar="NAME",
        help="Walk by the weights in this column, or attribute, of the file of --graph.",
    ),
]
Directed = Annotated[
    bool | None,
    Option("--directed", help="Szegedy's walk, by the arcs and weights in the file of --graph."),
]
Start = Annotated[
    Text,
    text(
        "--start",
        metavar="NAME|FILE",
        help="uniform, stationary, or with --graph a file of amplitudes by vertex and direction. "
        "Default: stationary in the interpolated search, and otherwise uniform.",
    ),
]
Continuous = Annotated[
    bool | None,
    Option("--continuous", help="Take the continuous-time walk, which has no coin and no loops."),
]
Time = Annotated[
    Text,
    text("--time", metavar="T", help="With --continuous: how long. Default: the first peak."),
]
Gamma = Annotated[
    Text,
    text(
        "--gamma",
        metavar="RATE",
        help="With --continuous: the hopping rate. Default: 1, or with marks the best one.",
    ),
]
Laplacian = Annotated[
    bool | None,
    Option("--laplacian", help="With --continuous: walk by the Laplacian, not the adjacency."),
]
Tolerance = Annotated[
    Text,
    text(
        "--tolerance",
        metavar="D",
        help="With --continuous: how far the slices may be from the true walk. Default: 0.001.",
    ),
]
Steps = Annotated[
    Text,
    text(
        "--steps",
        metavar="N",
        help="Steps to take. Default: the peak. With --continuous, the slices of the time.",
    ),
]
CurveFile = Annotated[
    Text, text("--output", "-o", metavar="FILE", help="Write the curve or the scan as CSV.")
]
RankingFile = Annotated[
    Text,
    text(
        "--ranking", metavar="FILE", help="Write the vertices by their average probability as CSV."
    ),
]
WithGrover = Annotated[
    bool,
    Option("--with-grover", help="Under noise, run Grover's search for the same marks beside it."),
]
Encoding = Annotated[
    Text,
    text(
        "--encoding",
        metavar="NAME",
        help="auto, pair, edge, folded, or reduced (a model of the success probability that "
        "names no vertex). With --graph: auto, direction, pair or packed. For any walk: one-hot.",
    ),
]
Ancillas = Annotated[
    Text,
    text(
        "--ancillas",
        metavar="N",
        help="The most ancillas to add, or auto for the fewest that come within a tenth of the "
        "best gate count.",
    ),
]
Backend = Annotated[
    Text,
    text(
        "--backend",
        metavar="NAME",
        help="statevector (exact), shots, qulacs (a quicker statevector), mps (a matrix product "
        "state, for wide graphs), reference (no circuit), depolarizing:P (an error of P on each "
        "CX), or the noise model of an IBM fake device, such as fake_marrakesh.",
    ),
]
Shots = Annotated[Text, text("--shots", metavar="N", help=f"Default: {inputs.DEFAULT_SHOTS}.")]
Seed = Annotated[Text, text("--seed", metavar="N", help="Makes the shots repeatable.")]
Tune = Annotated[
    Text,
    text(
        "--tune",
        metavar="GOAL",
        help="probability or runtime: find the best weights. A given --l1 or --l2 stays fixed.",
    ),
]
MaxGates = Annotated[
    Text,
    text(
        "--max-gates",
        metavar="N",
        help=f"Refuse more gates than this. Default: {limits.MAX_GATES:,}.",
    ),
]
Curve = Annotated[bool, Option("--curve", help="Give the result after every step.")]
DetectErrors = Annotated[
    bool,
    Option(
        "--detect-errors",
        help="Measure the ancillas too, and also report on the shots in which they all read 0.",
    ),
]
Plot = Annotated[Text, text("--plot", metavar="FILE", help="Save a picture as .png, .svg or .pdf.")]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]


def given(**options: Text) -> dict[str, Any]:
    """Return the options that the user set, so that the library's defaults hold for the rest."""
    return {name: value for name, value in options.items() if value is not None}


def check_plot(path: Text) -> None:
    if path is not None:
        from lackwalk.plots.canvas import check_picture_path

        check_picture_path("plot", path)

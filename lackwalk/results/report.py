"""A result in words: the lines of its report, and the table of its curve."""

from __future__ import annotations

from collections.abc import Sequence

from lackwalk.circuits.program import Program
from lackwalk.plumbing.display import (
    classical_baseline,
    compiled_size,
    counted,
    probability,
    split_loss,
    text_table,
)
from lackwalk.problems import assignments
from lackwalk.reference import spread
from lackwalk.results import baselines, ranking
from lackwalk.results.detection import beside_floor
from lackwalk.results.findings import MOST_LISTED, Findings
from lackwalk.results.readout import MethodNote

Rows = list[tuple[str, str]]
_MOST_COLUMNS = 16


def rows(result: Findings) -> Rows:
    """A search reports its success and its finds. With no mark, it reports where the walker is."""
    has_marks = any(result.search.counts)
    lines = [*result.search.rows(), _size_row(result), ("Backend", _backend(result))]
    if result.two_qubit_gates is not None:
        size = compiled_size(result.two_qubit_gates, result.routing_gates, result.duration)
        lines.append(("Compiled", size))
    lines += _success_rows(result) if has_marks else []
    lines += grover_rows(result.grover, result) if result.grover else []
    lines += _shots_rows(result)
    if result.truncation_error is not None:
        lines.append(("Truncation", f"error at most {result.truncation_error:.1e}"))
    lines += _slicing_rows(result)
    lines += _found_rows(result) if has_marks else _walker_rows(result)
    lines += ranking.report_rows(result) if ranking.has_ranking(result) else []
    if result.agrees is False:
        lines.append(("MISMATCH", result.mismatch))
    return lines + [("Note", note) for note in result.notes if not isinstance(note, MethodNote)]


def notes_on_spread(program: Program) -> list[str]:
    if any(program.search.counts) or not spread.has_gone_round(program.search, program.steps or 0):
        return []
    return [
        "The walker has had the time to go round the cycle, so its spread means little. "
        "Distances are taken the shorter way round."
    ]


def _size_row(result: Findings) -> tuple[str, str]:
    steps = "steps not given" if result.steps is None else counted(result.steps, "step")
    if result.encoding is None:
        return "Length", steps
    if (
        (result.steps or 0) > 1
        and result.paired is not None
        and not (result.evolution.step_time or result.is_one_hot)
    ):
        steps += " in pairs" if result.paired else " one by one"
    return "Circuit", f"{result.encoding.name} encoding, {counted(result.qubits, 'qubit')}, {steps}"


def _backend(result: Findings) -> str:
    simulator, is_sampled = result.execution.simulator, result.readout.is_sampled
    # A matrix product state is right only up to its cuts, and slices up to their distance.
    is_exact = not (is_sampled or "matrix product" in simulator or result.evolution.is_sliced)
    exact = "exact, " * is_exact
    if result.kind == "noise model":
        origin = f"{result.backend} (noise model on {simulator}, {exact}not hardware)"
    elif result.noiseless or result.encoding is None:
        origin = "shots from the " * is_sampled + f"{simulator} ({exact}noiseless)"
    elif result.kind == "counts":
        origin = f"{'counts' if is_sampled else 'quasi-probabilities'} from elsewhere"
    else:
        origin = f"{result.backend} ({result.kind})"
    seed = "" if result.seed is None else f", seed {result.seed}"
    return f"{origin}, {counted(result.shots, 'shot')}{seed}" if is_sampled else origin


def _success_rows(result: Findings) -> Rows:
    success, ideal = result.success_probability, result.reference_probability
    detection = result.detection.rows(result.is_one_hot) if result.detection else []
    if result.encoding is None:
        return [("Success", probability(success))]
    if not (result.readout.is_sampled or result.kind == "counts" or ideal is None):
        beside = "reference {}" if result.noiseless else "ideal walk {} (reference)"
        line = f"circuit {probability(success)}, {beside.format(probability(ideal))}"
        return [("Success", line), *detection]
    beside_ideal = [] if ideal is None else [("Ideal walk", f"{probability(ideal)} (reference)")]
    if not result.readout.is_sampled:
        return [("Success", f"{success:.4f}"), *detection, *beside_ideal]
    lines = []
    if result.predicted_success is not None and result.kind != "simulator":
        lines.append(("Predicted", f"{result.predicted_success:.3g}{split_loss(result.losses)}"))
    low, high = result.confidence_interval()
    lines.append(("Success", f"{success:.4f} (95% interval {low:.4f} to {high:.4f})"))
    return lines + detection + beside_ideal + _baseline_rows(result)


def grover_rows(grover: Findings, walk: Findings) -> Rows:
    found, (low, high) = grover.success_probability, _interval(grover)
    interval = f" (95% interval {low:.4f} to {high:.4f})" * grover.readout.is_sampled
    size = (
        f"{counted(grover.evolution.steps, 'iteration')} among {grover.search.dimension:,} items, "
        f"{counted(grover.two_qubit_gates or 0, 'two-qubit gate')}"
    )
    least, most = _interval(walk)
    verdict = "Grover's search wins" if low > most else "the walk wins" if least > high else ""
    lines = [f"success {found:.4f}{interval}, ideal {grover.reference_probability:.4f}", size]
    return _under("Grover", [*lines, verdict or "neither wins clearly"])


def _interval(result: Findings) -> tuple[float, float]:
    success = result.success_probability
    return result.confidence_interval() if result.readout.is_sampled else (success, success)


def _baseline_rows(result: Findings) -> Rows:
    lines = []
    if peak := baselines.loopless_peak(result):
        lines.append(
            ("Loopless", f"{peak.probability:.6f} at step {peak.steps} (ideal, reference)")
        )
    lines.append(("Blind guess", probability(result.search.guess_probability)))
    if (informed := baselines.guessing(result)[1]) is not None:
        calls, has_two_sets = result.oracle_calls or 0, len(result.search.sizes) > 1
        lines.append(("Classical", classical_baseline(informed, calls, has_two_sets)))
    return lines


def _shots_rows(result: Findings) -> Rows:
    if result.readout.is_sampled:
        failures = ", counted as failures" * any(result.search.counts)
        title = "Set aside" if result.is_one_hot else "No vertex"
        return [(title, counted(result.invalid_shots, "shot") + failures)]
    lines = []
    if lost := result.invalid_share:
        lines.append(("No vertex", f"{probability(lost)} is on bit strings that name no vertex"))
    if result.shots:
        commonest = ", ".join(f"{n:,} on {at}" for at, n in result.counts.most_common(3))
        lines.append(
            ("Shots", f"{result.shots:,} from that state, seed {result.seed}: {commonest}")
        )
    return lines


def _slicing_rows(result: Findings) -> Rows:
    evolution = result.evolution
    if not (evolution.is_sliced and (true := baselines.true_evolution(result))):
        return []
    verdict = "over" if true.distance > evolution.tolerance else "within"
    slices = f"{counted(evolution.steps, 'slice')} of time {evolution.step_time:.4g}"
    distance = f"{true.distance:.2g} from it in total variation"
    success = [("True walk", f"success {probability(true.success_probability)}")]
    return [
        ("Slices", slices + ", in the circuit and the reference alike" * bool(result.encoding)),
        *success * any(result.search.counts),
        ("Distance", f"{distance}, {verdict} the tolerance {evolution.tolerance:g}"),
    ]


def _found_rows(result: Findings) -> Rows:
    if result.encoding and not result.encoding.names_vertices:
        return []
    found, unmarked = [], []
    for outcome, share in result.standing_out():
        text = f"{outcome} ({probability(share)})"
        if outcome.marked:
            values = result.assignment(outcome)
            found.append(f"vertex {text}" + (f": {assignments.in_words(values)}" if values else ""))
        else:
            unmarked.append(text)
    lines = _under("Found", found or ["no marked vertex stands out"])
    if unmarked:
        lines.append(("Unmarked", f"likelier than by a guess: {', '.join(unmarked)}"))
    return lines


def _walker_rows(result: Findings) -> Rows:
    found = result.shown(result.readout)
    likeliest = [entry for entry in found.most_likely(MOST_LISTED) if entry[1] > 1e-12]
    ideal = result.ideal.distribution if result.ideal and result.encoding else None
    line, places = baselines.on_a_line(result), []
    for at, share in likeliest:
        text = "vertex " * (at.index is not None) + f"{at}: {probability(share)}"
        text += f", reference {probability(ideal.of_outcome(at))}" if ideal else ""
        places.append(
            text
            + (f", classical {probability(line.classical.item(at.index or 0))}" if line else "")
        )
    rest = sum(found.set_shares) - sum(share for _, share in likeliest)
    places += [f"elsewhere: {probability(rest)}"] * (rest > 1e-9)
    lines = []
    if ideal and found is result.readout.distribution:
        fidelity = f"{result.hellinger_fidelity:.6f} (Hellinger, to the reference)"
        lines.append(("Fidelity", fidelity + beside_floor(result.noise_floor_fidelity)))
    lines += result.detection.rows(result.is_one_hot) if result.detection else []
    lines += _under("Walker", places)
    if line:
        classical = f"{line.classical_deviation:.4g} for the classical random walk"
        lines.append(("Spread", f"standard deviation {line.deviation:.4g}, against {classical}"))
    return lines


def _under(title: str, texts: Sequence[str]) -> Rows:
    return [("" if place else title, text) for place, text in enumerate(texts)]


def curve_table(result: Findings) -> str | None:
    if result.curve is None:
        return None
    steps, step_time = range(len(result.curve)), result.evolution.step_time
    columns: dict[str, Sequence[object]] = {"step": steps}
    if step_time is not None:
        columns["time"] = [f"{step * step_time:.5g}" for step in steps]
    if result.search.is_spreading:
        columns |= _walker_columns(result)
    elif any(result.search.counts):
        curves = {
            "circuit": result.curve if result.encoding else None,
            "reference": result.reference_curve,
        }
        columns |= {name: [*map(probability, c)] for name, c in curves.items() if c is not None}
    else:
        for side, name in enumerate(result.search.set_names):
            shares = (at.distribution.set_shares[side] for at in result.execution.history if at)
            columns[f"in {name}"] = [*map(probability, shares)]
    cells = ([*map(str, column)] for column in columns.values())
    return text_table([[*columns], *zip(*cells, strict=False)])


def _walker_columns(result: Findings) -> dict[str, Sequence[object]]:
    """Return a column for every vertex if they are few, or else the likeliest one."""
    search, curve, columns = result.search, result.vertex_curve, dict[str, Sequence[object]]()
    assert curve is not None
    if curve.shape[1] <= _MOST_COLUMNS:
        for vertex, shares in enumerate(curve.round(12).T):
            columns[f"vertex {search.outcome(0, vertex, False)}"] = [*map(probability, shares)]
    else:
        likeliest = curve.round(12).argmax(axis=1).tolist()
        columns["likeliest vertex"] = [search.outcome(0, vertex, False) for vertex in likeliest]
        columns["probability"] = [*map(probability, curve.max(axis=1))]
    if spread.displacements(search) is not None:
        both = {"standard deviation": curve, "classical": baselines.classical_curve(result)}
        for title, rows in both.items():
            columns[title] = [f"{each:.4f}" for each in spread.moments(search, rows)[1]]
    return columns

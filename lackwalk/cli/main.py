"""The ``lackwalk`` command, and how every failure becomes one line and an exit code."""

import logging
import os
import sys
import threading
import warnings
from collections.abc import Sequence
from typing import Annotated, NoReturn

import typer

from lackwalk import __version__
from lackwalk.cli import cloud, exchange, simulate, solve, study, teach
from lackwalk.cli.help import CommandWithHeadings
from lackwalk.errors import MismatchError, ServiceError, SetupError
from lackwalk.plumbing.inputs import InputError

FAILED, BAD_INPUT, INTERRUPTED, PIPE_CLOSED = 1, 2, 130, 141

COMMANDS = (
    simulate.run,
    solve.solve,
    study.plan,
    simulate.validate,
    simulate.cost,
    study.sweep,
    study.figures,
    teach.draw,
    teach.explain,
    cloud.submit,
    cloud.fetch,
    cloud.cancel,
    exchange.export,
    exchange.decode,
)

app = typer.Typer(
    add_completion=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["--help", "-h"], "max_content_width": 100},
)
for _command in COMMANDS:
    app.command(cls=CommandWithHeadings)(_command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"lackwalk {__version__}")
        raise typer.Exit


@app.callback()
def overview(
    version: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_print_version, is_eager=True),
    ] = False,
) -> None:
    """Quantum walks as Qiskit circuits: simulate them, cost them, submit them and teach with them.

    It has the lackadaisical search on any graph, the interpolated search of networks, walks with
    any coin, and continuous-time walks. Each command has its own --help.

    \b
    Examples:
      lackwalk run --n1 1000 --n2 800 --marked-x 5,321,870
      lackwalk run --graph torus:16x16 --marked 37
      lackwalk run --graph cycle:64 --coin hadamard --start-at 0 --steps 20
      lackwalk run --graph cycle:64 --continuous --start-at 0 --time 10
    """


def execute(arguments: Sequence[str]) -> int:
    """Run a command line, and return its exit code."""
    command = typer.main.get_command(app)
    try:
        with command.make_context("lackwalk", list(arguments) or ["--help"]) as context:
            command.invoke(context)
        sys.stdout.flush()
    except typer.Exit as stop:
        return stop.exit_code
    except typer.TyperException as error:
        return _complain(error.format_message(), BAD_INPUT)
    except InputError as error:
        return _complain(f"{_option(error.name, arguments)}: {error.cause}", BAD_INPUT)
    except SetupError as error:
        return _complain(str(error), BAD_INPUT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return PIPE_CLOSED
    except MemoryError:
        return _complain("out of memory; try a smaller graph, or lackwalk plan", FAILED)
    except (ServiceError, MismatchError, OSError) as error:
        return _complain(str(error), FAILED)
    except KeyboardInterrupt:
        saved = any(word.startswith(("-o", "--output")) for word in arguments)
        resumable = "fetch" in arguments[:1] or ("sweep" in arguments[:1] and saved)
        print(
            f"Interrupted.{' The same command carries on.' if resumable else ''}", file=sys.stderr
        )
        return INTERRUPTED
    return 0


def main() -> NoReturn:
    # The libraries log what we report ourselves, and a path may hold any character.
    logging.disable()
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"  # type: ignore[assignment]
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    code = execute(sys.argv[1:])
    if code == INTERRUPTED and any(not thread.daemon for thread in threading.enumerate()[1:]):
        sys.stdout.flush()
        os._exit(code)  # Python would wait for Aer's thread, which cannot be stopped.
    sys.exit(code)


def _option(name: str, arguments: Sequence[str]) -> str:
    """Return how the command line spells one of the library's arguments."""
    if name in ("search", "counts", "formula") or (
        name == "record" and "submit" not in arguments[:1]
    ):
        return name
    return "--aer-option" if name == "aer_options" else f"--{name.replace('_', '-')}"


def _complain(message: str, code: int) -> int:
    print(f"error: {' '.join(message.split())}", file=sys.stderr)
    return code

"""Arguments, exit codes and messages."""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from ..errors import UserError, explain
from . import interrupts

_BAD_INPUT, _FAULT = 2, 1


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command that the arguments name, and return its exit status."""
    try:
        with interrupts.plain_interrupt():
            return _run_command(arguments)
    except KeyboardInterrupt:
        return interrupts.INTERRUPTED


def _run_command(arguments: Sequence[str] | None) -> int:
    # Imports that take time wait until Ctrl-C is looked after.
    from .console import silence, tell

    try:
        options = build_parser().parse_args(
            _joined(sys.argv[1:] if arguments is None else arguments)
        )
        options.command(options)
        print(end="", flush=True)
    except BrokenPipeError:  # the reader has seen enough, as `head` does
        pass
    except Exception as error:
        if os.environ.get("SHAPE_EVOLUTION_DEBUG") or interrupts.heard.is_set():
            raise
        tell(f"shape-evolution: {explain(error)}")
        return _BAD_INPUT if isinstance(error, UserError | MemoryError) else _FAULT
    finally:
        try:
            print(end="", flush=True)
        except OSError:
            silence(sys.stdout)
    return 0


def _joined(arguments: Sequence[str]) -> list[str]:
    """Join --at to a southern latitude, which argparse would take for an option."""
    joined: list[str] = []
    for word in arguments:
        is_place = joined[-1:] == ["--at"] and word.startswith("-") and word[1:2].isdigit()
        joined.append(f"{joined.pop()}={word}" if is_place else word)
    return joined


def build_parser() -> argparse.ArgumentParser:
    from ..exports.formats import FORMATS
    from ..search.threads import usable_cores
    from . import commands, importing

    parser = argparse.ArgumentParser(
        prog="shape-evolution", description="Evolve building designs from a brief."
    )
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, summary: str, takes_brief: bool = True) -> argparse.ArgumentParser:
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        subparser.set_defaults(command=getattr(commands, name))
        if takes_brief:
            subparser.add_argument("brief", metavar="BRIEF", help="a TOML file or a preset's name")
        return subparser

    command("presets", "list the presets", takes_brief=False)
    command("check", "check a brief and its site, and print it as understood")

    importing.add_options(command("site", "make a brief of a real site's files", takes_brief=False))

    run = command("run", "evolve designs and write the champions")
    run.add_argument("--out", type=Path, required=True, metavar="DIR", help="folder for results")
    for key in commands.OVERRIDES:
        run.add_argument(f"--{key}", type=int, metavar="N", help=f"in place of search.{key}")

    resume = command("resume", "go on with a saved run", takes_brief=False)
    resume.add_argument("folder", type=Path, metavar="DIR", help="a folder that holds run.json")
    resume.add_argument("--generations", type=int, metavar="N", help="the generation to go on to")
    for searching in (run, resume):
        searching.add_argument("--threads", type=_count, metavar="N", help="default: one per core")
        searching.set_defaults(threads=usable_cores())
        searching.add_argument(
            "--all-objs", action="store_true", help="also write the whole population"
        )

    export = command("export", "write one champion of a saved run to a file", takes_brief=False)
    export.add_argument("folder", type=Path, metavar="DIR", help="a folder that holds run.json")
    endings = ", ".join(each.suffix for each in FORMATS)
    export.add_argument(
        "--to", type=Path, required=True, metavar="FILE", help=f"its ending is one of {endings}"
    )
    export.add_argument("--rank", type=_count, default=1, metavar="N", help="default: 1, the best")

    command("studies", "list the example studies", takes_brief=False)
    study = command("study", "run a brief over seeds and a grid of settings", takes_brief=False)
    study.add_argument("study", metavar="STUDY", help="a TOML file or an example's name")
    study.add_argument("--out", type=Path, required=True, metavar="DIR", help="folder for results")
    cluster = study.add_mutually_exclusive_group()
    cluster.add_argument("--scheduler", metavar="ADDRESS", help="of Dask; default: this machine")
    cluster.add_argument("--workers", type=_count, metavar="N", help="default: one per core")
    study.add_argument(
        "--wait", type=_count, default=30, metavar="S", help="for a scheduler or worker; default 30"
    )

    measure = command("measure", "measure genomes, a mesh or the brief's own grammar on its site")
    subject = measure.add_mutually_exclusive_group()
    subject.add_argument("--genome", metavar="TEXT", help="one genome")
    subject.add_argument("--genomes", type=Path, metavar="FILE", help="one genome per line")
    subject.add_argument("--mesh", type=Path, metavar="FILE", help="any OBJ, y up")
    measure.add_argument("--obj", type=Path, metavar="FILE", help="write the measured geometry")
    measure.add_argument("--drawing", type=Path, metavar="FILE", help="write a plan, .svg or .dxf")
    measure.add_argument(
        "--plans", type=Path, metavar="FILE", help="write the brief for a house's or a flat's plans"
    )
    measure.add_argument("--schedule", type=Path, metavar="FILE", help="write the flats as CSV")
    measure.add_argument("--flat", type=int, default=1, metavar="N", help="that flat, from 1")
    return parser


def _count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 1024:
        raise argparse.ArgumentTypeError(f"must be a whole number from 1 to 1024, not '{text}'")
    return int(text)

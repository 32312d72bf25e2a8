"""The `workbench` command. Only the window and the report import Qt."""

import argparse
import gc
import io
import json
import os
import shutil
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from workbench.errors import InputError, SolverError
from workbench.version import VERSION

if TYPE_CHECKING:
    from workbench.project.document import Project


class _ProgressLines:
    """Progress on standard error: a line a second at most, but each study's first at once."""

    def __init__(self) -> None:
        self._last, self._time = ("", ""), 0.0

    def __call__(self, name: str, fraction: float, message: str) -> None:
        is_news = name != self._last[0] or (fraction == 0 and message != self._last[1])
        repeated = fraction == 0 and (name, message) == self._last
        if is_news or (time.monotonic() > self._time + 1 and not repeated):
            self._last, self._time = (name, message), time.monotonic()
            print(f"{name}: {fraction:4.0%} {message}".rstrip(), file=sys.stderr, flush=True)


def _open_project(file: Path) -> "Project":
    """Says on standard error what was guessed in reading it."""
    from workbench.project.document import Project

    project = Project.open(file)
    for warning in project.warnings:
        print(f"workbench: {file}: {warning}", file=sys.stderr)
    return project


def _window(arguments: argparse.Namespace) -> int:
    gc.disable()  # importing makes no garbage to speak of, and the window brings its own collector
    from workbench.formats.bundled import resource
    from workbench.project.document import Project

    file, screenshot = arguments.file, arguments.screenshot
    project = Project.open(file) if file else Project.copy_of(resource("examples", "first-look.toml"))
    if screenshot is not None:
        from workbench.jobs.batch import check_project

        check_project(project)
        if screenshot.suffix.lower() != ".png":
            raise InputError(f"'{screenshot}' must end in .png.", key="--screenshot")
    if arguments.study is not None:
        project.kind(arguments.study)

    from workbench.gui.application import open_window

    return open_window(project, screenshot, arguments.study)


def _run(arguments: argparse.Namespace) -> int:
    from workbench.jobs import batch, export

    project = _open_project(arguments.file)
    batch.check_project(project, arguments.study)
    if arguments.out:
        arguments.out.mkdir(parents=True, exist_ok=True)  # a folder that cannot be made should not cost a long run
    done = {}
    try:
        for name, outcome in batch.run_studies(
            project,
            arguments.study,
            threads=arguments.threads,
            use_cache=not arguments.no_cache,
            scheduler=arguments.scheduler,
            on_report=_ProgressLines(),
        ):
            done[name] = outcome.result
            if not arguments.json:
                print(export.summary(name, project.kind(name).title, outcome.result), end="\n\n", flush=True)
    finally:
        results = {name: done[name] for name in project.studies if name in done}
        if arguments.out and results:
            export.write_results(results, arguments.out)
    if arguments.json:
        print(export.as_json(results))
    return 0


def _examples(arguments: argparse.Namespace) -> int:
    from workbench.formats.bundled import examples, resource
    from workbench.project.document import Project

    if arguments.copy is None:
        for path in examples():
            print(f"{path.name:<34}{Project.open(path).title}")
        return 0
    folder = resource("examples")
    copies = {path: arguments.copy / path.relative_to(folder) for path in sorted(folder.rglob("*")) if path.is_file()}
    for source, copy in copies.items():
        if copy.exists() and copy.read_bytes() != source.read_bytes():
            raise InputError(
                f"'{copy}' exists and differs from the example. Nothing was copied; choose another folder."
            )
    for source, copy in copies.items():
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
        print(copy)
    return 0


def _validate(arguments: argparse.Namespace) -> int:
    from workbench.jobs.batch import threaded
    from workbench.jobs.interrupts import interruptibly
    from workbench.validation import page, suite

    checks, lines = [], _ProgressLines()
    with threaded() as progress:
        reporting = replace(progress, on_report=lambda fraction, topic: lines("validate", fraction, topic))
        waiting = suite.run_checks(arguments.full, reporting)
        while check := interruptibly(lambda: next(waiting, None), progress.stop):
            checks.append(check)
    if arguments.json:
        print(json.dumps(suite.as_records(checks), indent=1, allow_nan=False))
    else:
        print(page.as_markdown(checks) if arguments.markdown else page.as_text(checks))
    return int(any(check.status == "fails" for check in checks))


def _report(arguments: argparse.Namespace) -> int:
    from workbench.gui.application import report_project

    report_project(_open_project(arguments.file), arguments.out, arguments.study, arguments.appendix, _ProgressLines())
    return 0


def _compare(arguments: argparse.Namespace) -> int:
    from workbench.formats.files import write_atomically
    from workbench.jobs import participants
    from workbench.jobs.batch import threaded

    out, lines = arguments.out, _ProgressLines()
    if out is not None and out.suffix.lower() not in (".csv", ".xlsx", ".png", ".svg", ".pdf"):
        raise InputError(f"'{out}' must end in .csv or .xlsx for the table, or .png, .svg or .pdf.", key="--out")
    with threaded() as progress:
        reporting = replace(progress, on_report=lambda fraction, name: lines("compare", fraction, name))
        found = participants.compare(arguments.folder, arguments.rank, arguments.highest, reporting)
    print(json.dumps(found.as_json(), indent=1, allow_nan=False) if arguments.json else found.as_text())
    if out is not None and out.suffix.lower() in (".csv", ".xlsx"):
        write_atomically(
            out, found.table().as_xlsx() if out.suffix.lower() == ".xlsx" else "\ufeff" + found.table().as_csv()
        )
    elif out is not None:
        from workbench.gui.application import save_plot
        from workbench.gui.shell.participants import ranking_plot

        save_plot(ranking_plot(found), out)
    return 0


def _compile(arguments: argparse.Namespace) -> int:
    from workbench.jobs.priority import take_idle_time_only

    if arguments.background:
        take_idle_time_only()

    from workbench.jobs import warm_up
    from workbench.jobs.interrupts import interruptibly
    from workbench.studies.core import Progress

    if not (arguments.background and warm_up.is_compiled()):
        # If the window that started this is gone, the next line finds no reader, and that ends it.
        progress = Progress(lambda fraction, title: print(f"{fraction:4.0%} {title}", flush=True))
        interruptibly(lambda: warm_up.compile_kernels(progress, arguments.kinds), progress.stop)
    print("Every kernel is compiled.")
    return 0


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    """The window's parser and those of the commands; argparse cannot mix an optional FILE with subcommands."""
    commands: dict[str, argparse.ArgumentParser] = {}

    def command(name: str, description: str, action: object) -> argparse.ArgumentParser:
        commands[name] = argparse.ArgumentParser(f"workbench {name}", description=description, allow_abbrev=False)
        commands[name].set_defaults(action=action)
        return commands[name]

    run = command("run", "Compute a project without a window.", _run)
    run.add_argument("file", type=Path, metavar="FILE")
    run.add_argument("--study", action="append", default=[], metavar="NAME", help="only this study (may be repeated)")
    run.add_argument("--json", action="store_true", help="print only {study name: result}")
    run.add_argument("--out", type=Path, metavar="DIR", help="write JSON and CSV tables to this folder")
    run.add_argument("--threads", type=int, metavar="N", help="default: every core")
    run.add_argument("--no-cache", action="store_true", help="neither read nor write cached results")
    run.add_argument("--scheduler", metavar="ADDRESS", help="compute lunar maps and sweeps on this Dask cluster")

    examples = command("examples", "List or copy the bundled projects.", _examples)
    examples.add_argument("--copy", type=Path, metavar="DIR")

    validate = command("validate", "Recompute the published and reference values.", _validate)
    validate.add_argument("--full", action="store_true", help="with the long cases, which take minutes")
    form = validate.add_mutually_exclusive_group()
    form.add_argument("--json", action="store_true")
    form.add_argument("--markdown", action="store_true", help="print the validation page of the manual")

    report = command("report", "Write the project as one document.", _report)
    report.add_argument("file", type=Path, metavar="FILE")
    report.add_argument("--out", type=Path, required=True, metavar="REPORT", help="ends in .html or .pdf")
    report.add_argument(
        "--study", action="append", default=[], metavar="NAME", help="only this study (may be repeated)"
    )
    report.add_argument("--appendix", action="store_true", help="add every input, defaults too")

    compare = command("compare", "Rank the designs in a folder of participants' files.", _compare)
    compare.add_argument("folder", type=Path, metavar="FOLDER")
    compare.add_argument("--rank", default="", metavar="STUDY.KEY", help="default: what their step asks about")
    compare.add_argument("--highest", action="store_true", help="the highest value ranks first")
    compare.add_argument("--json", action="store_true")
    compare.add_argument(
        "--out", type=Path, metavar="FILE", help="the table (.csv, .xlsx) or the plot (.png, .svg, .pdf)"
    )

    kernels = command("compile", "Compile now what the first run of each model would wait for.", _compile)
    kernels.add_argument("kinds", nargs="*", metavar="KIND", help="begin with these kinds")
    kernels.add_argument("--background", action="store_true", help="at the lowest priority, and only if not yet done")

    window = argparse.ArgumentParser(
        "workbench",
        description="EP Workbench: opens the window on a project, or on a worked example.",
        epilog="commands (each has its own --help):\n"
        + "\n".join(f"  workbench {name:<10}{parser.description}" for name, parser in commands.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    window.set_defaults(action=_window)
    window.add_argument("file", nargs="?", type=Path, metavar="FILE")
    window.add_argument("--study", metavar="NAME", help="the study to show first")
    window.add_argument("--screenshot", type=Path, metavar="OUT.png", help="save a picture of the results and exit")
    window.add_argument("--version", action="version", version=f"EP Workbench {VERSION}")
    return window, commands


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    # The studies bring their own threads; BLAS threads that spin beside them only take their cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "1")  # or it looks through every installed package for some
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A file or pipe gets UTF-8, not Windows' ANSI code page. Δ and ✓ must not stop a console that lacks them.
            keep = stream.isatty() or "PYTHONIOENCODING" in os.environ
            stream.reconfigure(encoding=None if keep else "utf-8", errors="replace")
    window, commands = _parsers()
    arguments = commands[words[0]].parse_args(words[1:]) if words and words[0] in commands else window.parse_args(words)
    try:
        return int(arguments.action(arguments))
    except (InputError, SolverError) as error:
        print(f"workbench: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # the reader, such as `head`, has had enough
        return 0
    except OSError as error:
        print(f"workbench: '{error.filename}' cannot be written: {error.strerror}.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        if argv is None and threading.active_count() > 1:  # Python would wait for a thread that is compiling a kernel
            sys.stdout.flush()
            os._exit(130)
        return 130

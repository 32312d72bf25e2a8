"""Runs the studies of a project one after another, without a window."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial

from workbench.errors import InputError, SolverError, located
from workbench.jobs.cache import ResultCache
from workbench.jobs.cluster import connected
from workbench.jobs.compute import compute, usable_cores
from workbench.jobs.interrupts import interruptibly
from workbench.project.document import Project
from workbench.studies.core import Progress
from workbench.studies.linking.linked_numbers import Outcome
from workbench.studies.linking.resolve import check_early, resolve

THREAD_LIMIT = 256


@contextmanager
def threaded(threads: int | None = None) -> Iterator[Progress]:
    """A Progress with a pool of its own, whose work is stopped on leaving. Run studies with it `interruptibly`."""
    count = usable_cores() if threads is None else threads
    if isinstance(count, bool) or not isinstance(count, int) or not 1 <= count <= THREAD_LIMIT:
        raise InputError(f"{count} is out of range. Allowed: 1 to {THREAD_LIMIT}.", key="threads")
    pool = ThreadPoolExecutor(count, "workbench-chunk")
    progress = Progress(pool=pool if count > 1 else None, threads=count)
    try:
        yield progress
    finally:
        interrupted = progress.stop.is_set()
        progress.stop.set()
        pool.shutdown(wait=not interrupted)


def check_project(project: Project, names: Sequence[str] = ()) -> list[str]:
    """Refuse bad input before anything long starts. Gives the studies to run for `names` (or all), in order."""
    wanted = set(names or project.studies)
    order = project.graph.in_order()
    with located(file=str(project.path or "")):
        for name in names:
            project.kind(name)
        for name in reversed(order):
            if name in wanted:
                wanted.update(project.graph.results_needed(name))
        for name in (name for name in order if name in wanted):
            interruptibly(partial(check_early, project, name))
            if not project.graph.results_needed(name):
                interruptibly(partial(resolve, project, name, {}))
    return [name for name in order if name in wanted]


def run_studies(
    project: Project,
    names: Sequence[str] = (),
    *,
    threads: int | None = None,
    use_cache: bool = True,
    scheduler: str | None = None,
    on_report: Callable[[str, float, str], None] | None = None,
) -> Iterator[tuple[str, Outcome]]:
    """Each of `names` (or all studies) as it finishes. Studies that they link to are run but not given."""
    order = check_project(project, names)
    cache = ResultCache() if use_cache else None
    outcomes: dict[str, Outcome] = {}
    with threaded(threads) as progress, connected(scheduler) if scheduler else nullcontext() as cluster:
        progress.cluster = cluster
        for name in order:
            try:
                inputs = interruptibly(partial(resolve, project, name, outcomes))
                reporting = replace(progress, on_report=partial(on_report, name) if on_report else None)
                work = partial(compute, project.kind(name), inputs, reporting, cache)
                outcomes[name] = Outcome(inputs, interruptibly(work, progress.stop))
            except InputError as error:
                raise error.at(study=name, file=str(project.path or "")) from error
            except SolverError as error:
                raise SolverError(f"study '{name}': {error}") from error
            if not names or name in names:
                yield name, outcomes[name]

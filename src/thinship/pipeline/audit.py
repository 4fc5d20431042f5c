"""Holding every result behind a target to its receipt, before Snakemake decides what to run.

Left alone, Snakemake overlooks a missing file whose successors exist, and it keeps what made each
file in `.snakemake/`, without which any result passes. So `attach` wraps three of its private
methods, and nothing else in thinship reaches into it. No public hook will do: `onstart` comes after
the decision, `onsuccess` never comes to a killed run, a user's own handler replaces either, and
`--quiet` drops the log's event for a finished job.
"""

import json
import os
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any, TypeAlias

from snakemake import __version__ as snakemake_version
from snakemake.logging import logger

from thinship.pipeline.receipts import (
    Checksums,
    Leftovers,
    Receipt,
    files_behind,
    read_receipt,
    receipt_path,
    write_receipt,
)
from thinship.support.errors import ThinshipError
from thinship.support.notices import listed

# Snakemake's classes, which it does not offer as types.
Workflow: TypeAlias = Any
Dag: TypeAlias = Any
Job: TypeAlias = Any


def attach(workflow: Workflow, rules: Collection[str]) -> None:
    """Audit the jobs of these rules in every run. A cluster's node has nothing to decide."""
    if not workflow.is_main_process or not _has(workflow, "_build_dag"):
        return
    build_dag = workflow._build_dag

    def build_audited_dag() -> None:
        dag = workflow.dag
        if not _has(dag, "update_needrun", "finish"):
            build_dag()
            return
        audit, decide, finish = Audit(dag, rules), dag.update_needrun, dag.finish

        async def check_and_decide(*arguments: Any, **options: Any) -> None:
            dag.update_needrun = decide
            audit.check()
            await decide(*arguments, **options)

        async def record_and_finish(job: Job, *arguments: Any, **options: Any) -> None:
            """Unlike `persistence.finished`, this is not called for a job that failed."""
            for each in job if job.is_group() else [job]:
                audit.record(each)
            await finish(job, *arguments, **options)

        dag.update_needrun = check_and_decide
        if _runs_jobs(workflow):
            dag.finish = record_and_finish
        build_dag()
        if dag.update_needrun is check_and_decide:
            _warn_of_no_audit("does not call `update_needrun`")

    workflow._build_dag = build_audited_dag


def _has(owner: object, *methods: str) -> bool:
    """Whether Snakemake still has these methods. If not, its own checks must serve."""
    if missing := [name for name in methods if not callable(getattr(owner, name, None))]:
        _warn_of_no_audit(f"lacks `{missing[0]}`")
    return not missing


def _warn_of_no_audit(cause: str) -> None:
    logger.warning(
        f"warning: receipts are neither checked nor written, as Snakemake {snakemake_version} "
        f"{cause}, so outdated results may pass as current; upgrade thinship, or install "
        "Snakemake 9.27"
    )


def _runs_jobs(workflow: Workflow) -> bool:
    """These three modes report a job as finished without its having run."""
    remote = workflow.remote_execution_settings  # None when a graph is drawn
    only_submits = remote and remote.immediate_submit
    return not (workflow.dryrun or workflow.touch or only_submits)


class Audit:
    """The checks of one run.

    A rule with the parameter `owns` answers for all that is in that folder. When its job ends, the
    results there that the run did not ask for are removed.
    """

    def __init__(self, dag: Dag, rules: Collection[str]) -> None:
        self.dag, self.rules = dag, rules
        self.checksums = Checksums(Path(".snakemake", "thinship_checksums.json"))
        #: As they were at the start, for a user's file may change while its job runs.
        self.params: dict[Job, dict[str, Any]] = {}
        self.leftovers: dict[Job, Leftovers] = {}

    def check(self) -> None:
        """Have every job run whose results are missing, or are not what its receipt says."""
        jobs = [job for level in self.dag.toposorted() for job in level]
        jobs = [job for job in jobs if job.rule.name in self.rules and job.output]
        for job in jobs:
            self.params[job] = _plain_params(job)
        self._find_leftovers(jobs)

        running: set[Job] = set()
        outdated = []
        for job in jobs:
            if missing := [path for path in job.output if not Path(path).exists()]:
                self.dag.reason(job).missing_output.update(missing)
            elif running.isdisjoint(self.dag.dependencies[job]):
                if self._is_current(job):
                    _redate(job)
                    continue
                self.dag.forcefiles.update(job.output)
                outdated.append(str(job.output[0]))
            running.add(job)
        if outdated:
            logger.warning(f"Out of date, with all that follows from it: {listed(outdated)}")
        if running and self.dag.workflow.touch:
            logger.warning(
                "warning: --touch writes no receipts, so the next run will still rebuild "
                + listed(str(job.output[0]) for job in jobs if job in running)
            )
        self.checksums.save()

    def record(self, job: Job) -> None:
        """Write a finished job's receipt, and clear out the folder that it owns."""
        if job not in self.params:
            return
        if leftovers := self.leftovers.get(job):
            self._clear(leftovers)
        try:
            write_receipt(receipt_path(job.output[0]), self._receipt(job))
        except ThinshipError as error:
            logger.warning(f"warning: {error}. The job will run again.")

    def _receipt(self, job: Job) -> Receipt:
        inputs, outputs, logs = map(self.checksums.of, (job.input, job.output, job.log))
        params = self.params[job]
        return Receipt(rule=job.rule.name, params=params, inputs=inputs, outputs=outputs, logs=logs)

    def _is_current(self, job: Job) -> bool:
        then, now = read_receipt(receipt_path(job.output[0])), self._receipt(job)
        if not then or (then["params"], then["inputs"]) != (now["params"], now["inputs"]):
            return False
        altered = [path for path in job.output if then["outputs"].get(path) != now["outputs"][path]]
        for path in altered:
            logger.warning(f"warning: {path}: is truncated, or was changed after it was made")
        return not altered and not (job in self.leftovers and self.leftovers[job].ours())

    def _find_leftovers(self, jobs: list[Job]) -> None:
        wanted = {str(path) for job in self.dag.jobs for path in (*job.input, *job.products())}
        # With --batch or --allowed-rules, some inputs are the work of jobs outside this run.
        made_earlier = wanted - {str(path) for job in self.dag.jobs for path in job.products()}
        for job in jobs:
            if folder := self.params[job].get("owns"):
                kept = wanted | files_behind(made_earlier, folder)
                self.leftovers[job] = Leftovers(folder, kept, self.checksums)

    def _clear(self, leftovers: Leftovers) -> None:
        if count := leftovers.remove():
            logger.info(f"Removed {count} files that the config no longer asks for.")
        rules = [self.dag.workflow.get_rule(name) for name in self.rules]
        kept = (name for name in leftovers.unwanted() if not name.endswith(".log"))
        if lookalikes := [name for name in kept if any(rule.is_producer(name) for rule in rules)]:
            logger.warning(
                "warning: not among the current results, but kept as they may be yours: "
                + listed(lookalikes)
            )


def _plain_params(job: Job) -> dict[str, Any]:
    """As a receipt holds them. Snakemake names files with forward slashes, on Windows too."""
    params = json.loads(json.dumps(dict(job.params.items()), default=str))
    if params.get("owns"):
        params["owns"] = PureWindowsPath(params["owns"]).as_posix()
    return params


def _redate(job: Job) -> None:
    """Copying a folder or upgrading scrambles dates, and Snakemake would rerun sound results."""
    script = [Path(str(job.rule.basedir), job.rule.script)] if job.rule.script else []
    with suppress(OSError):
        newest = max((Path(path).stat().st_mtime for path in (*job.input, *script)), default=0)
        if min(Path(path).stat().st_mtime for path in job.output) < newest:
            for path in job.output:
                os.utime(path)

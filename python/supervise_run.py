"""Watches over one job run of Runyard's local engine. It is never sent to EMR.

It takes the job run's folder as its argument and a launch as JSON on standard input, and leads a
process group of its own. packages/local/src/engine/runs.ts describes the files in that folder.
"""

from __future__ import annotations

import json
import os
import resource
import shutil
import signal
import subprocess
import sys
import tarfile
import tempfile
import time
import zipfile
from datetime import datetime, timezone
from pathlib import Path
from typing import Any, Dict

Json = Dict[str, Any]

POLL_SECONDS = 0.05
TIMEOUT_GRACE_SECONDS = 5

# Once its input closes, which the end of this process does however it comes, it ends the whole group.
# So no Spark goes on writing after its job run was seen to end.
WATCHDOG = "trap '' TERM; read -r _; kill -s KILL 0"


def main(folder: Path) -> None:
    launch_text = sys.stdin.buffer.read()
    if not is_chosen(folder):
        return
    watchdog = subprocess.Popen(["/bin/sh", "-c", WATCHDOG], stdin=subprocess.PIPE)
    # A handler, since Spark would inherit SIG_IGN. The signal that stops Spark goes to the whole group.
    signal.signal(signal.SIGTERM, lambda *_: None)

    started = time.monotonic()
    work = None
    try:
        work = Path(tempfile.mkdtemp(prefix="runyard-"))
        result = run(json.loads(launch_text), folder, work)
    except Exception as error:
        result = {"state": "FAILED", "stateDetails": f"The job run could not be started: {error}"}
    ended_at = datetime.now(timezone.utc).isoformat(timespec="milliseconds").replace("+00:00", "Z")
    if work:
        shutil.rmtree(work, ignore_errors=True)
    if folder.exists():
        write_whole(folder / "result.json", {**result, "endedAt": ended_at, "usage": usage(time.monotonic() - started)})
    watchdog.communicate()


def is_chosen(folder: Path) -> bool:
    """False if the reconciler died before it recorded the job run, or if another one was first."""
    try:
        return bool(json.loads((folder / "run.json").read_bytes())["supervisor"]["pid"] == os.getpid())
    except FileNotFoundError:
        return False


def run(launch: Json, folder: Path, work: Path) -> Json:
    driver_logs = Path(launch["logs"], "SPARK_DRIVER")
    driver_logs.mkdir(parents=True, exist_ok=True)
    Path(launch["logs"], "sparklogs").mkdir(exist_ok=True)
    for each in launch["stage"]:
        stage(Path(each["from"]), work / each["to"], work / each["unpackTo"] if "unpackTo" in each else None)

    env = {**launch["env"], "SPARK_LOCAL_DIRS": str(work / ".scratch")}
    with open(driver_logs / "stdout", "wb") as stdout, open(driver_logs / "stderr", "wb") as stderr:
        spark = subprocess.Popen(
            launch["command"], cwd=work, env=env, stdin=subprocess.DEVNULL, stdout=stdout, stderr=stderr
        )

    minutes = launch["timeoutMinutes"]
    deadline = time.monotonic() + minutes * 60 if minutes else float("inf")
    while not has_ended(spark, POLL_SECONDS):
        if not (folder / "run.json").exists():
            stop(spark, 0)
            return {"state": "CANCELLED", "stateDetails": "The job run's folder was deleted."}
        if (folder / "cancel.json").exists():
            stop(spark, json.loads((folder / "cancel.json").read_bytes())["graceSeconds"])
            return {"state": "CANCELLED", "stateDetails": "The job run was cancelled on request."}
        if time.monotonic() > deadline:
            stop(spark, TIMEOUT_GRACE_SECONDS)
            return {"state": "CANCELLED", "stateDetails": f"The job run passed its execution timeout of {minutes} min."}
    if spark.returncode == 0:
        return {"state": "SUCCESS"}
    code = spark.returncode if spark.returncode > 0 else 128 - spark.returncode
    return {"state": "FAILED", "stateDetails": f"Job failed. ExitCode: {code}"}


def stage(source: Path, copy: Path, unpack_to: Path | None) -> None:
    """On EMR a job finds its files, and its archives unpacked, in the folder that it runs in."""
    copy.parent.mkdir(parents=True, exist_ok=True)
    shutil.copy(source, copy)
    if unpack_to is None:
        return
    if tarfile.is_tarfile(copy):
        with tarfile.open(copy) as tar:
            # Where Python has the filter, it keeps members inside the folder.
            tar.extraction_filter = getattr(tarfile, "tar_filter", None)
            tar.extractall(unpack_to)
    else:
        with zipfile.ZipFile(copy) as archive:
            archive.extractall(unpack_to)


def has_ended(process: subprocess.Popen[bytes], within_seconds: float) -> bool:
    try:
        process.wait(within_seconds)
    except subprocess.TimeoutExpired:
        return False
    return True


def stop(spark: subprocess.Popen[bytes], grace_seconds: float) -> None:
    os.killpg(0, signal.SIGTERM)
    if not has_ended(spark, grace_seconds):
        spark.kill()
        spark.wait()


def usage(seconds: float) -> Json:
    """The processor time that Spark took, and its peak memory for the whole of the run."""
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    peak_bytes = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return {
        "vcpuHours": (used.ru_utime + used.ru_stime) / 3600,
        "memoryGbHours": peak_bytes / 2**30 * seconds / 3600,
        "storageGbHours": 0,
    }


def write_whole(path: Path, document: Json) -> None:
    draft = path.with_suffix(".tmp")
    with open(draft, "w", encoding="utf-8") as file:
        json.dump(document, file, indent=2)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


if __name__ == "__main__":
    main(Path(sys.argv[1]))

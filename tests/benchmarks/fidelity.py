"""Whether plans are read and written as their own programs would, on any folders of P6 and Microsoft Project files.

python -m tests.benchmarks.fidelity FOLDER... [--seconds S] [--interruptible] [--keep FOLDER]

Each plan is read, and its baseline's finish is compared with the one that MPXJ finds stored in it. It is then solved
under terms that reward an earlier finish, exported, reopened, and rescheduled by MPXJ.
"""

import argparse
import tempfile
from collections import Counter
from dataclasses import dataclass
from datetime import date
from itertools import pairwise
from pathlib import Path

from paysched.v1.plan_service_pb2 import FILE_FORMAT_P6_XML, FILE_FORMAT_XER
from paysched.v1.settings_pb2 import Settings
from paysched_solver import InvalidInputError, evaluate, solve
from paysched_solver.model.calendars import WorkingDayCounts
from paysched_solver.model.limits import MAX_DAYS
from tests.support.plan_files import Imported, places
from tests.support.second_opinion import second_opinion

CREW = "[[crew]]\nsize = 1.5\nefficiency_percent = 90\nextra_cost_percent = 5\n"
RATES = '[[resource]]\nid = "*"\ncost_per_day = 300\n'


@dataclass
class Trial:
    path: Path
    project: str
    baseline: str
    has_progress: bool
    says_why: bool
    keeps_bytes: bool | None
    export: Path | None = None
    promised: str = ""
    is_interrupted: bool = False
    npv_error: float = 0
    """The reopened export's NPV less the solved one, as a share of the price."""
    warns_of_npv: bool = False


def trial(path, export, options):
    content = path.read_bytes()
    plain = Imported(content)
    before = evaluate(plain.instance, plain.baseline)
    is_xer = plain.response.format == FILE_FORMAT_XER
    outcome = Trial(
        path,
        plain.instance.labels.get("project", ""),
        before.completion_date,
        bool(plain.instance.progress.activities),
        "FINISH_MOVED" in plain.warnings,
        plain.export("same.xer", plain.baseline).file.content == content if is_xer else None,
    )
    terms = f"overhead_per_day = {before.price / max(1, before.completion_day):.2f}\n"
    # Without resource limits, an interruption seldom pays.
    terms += ("interruptible = true\n" if options.interruptible else 'capacities = "ignore"\n') + CREW
    terms += RATES * bool(plain.resources and not any(resource.unit_cost for resource in plain.resources.values()))
    plan = Imported(content, terms=terms)
    result = solve(plan.instance, Settings(time_limit_seconds=options.seconds), baseline_schedule=plan.baseline)
    if result.gain.changes:
        outcome.export = export.with_suffix(".xer" if is_xer or plan.response.format == FILE_FORMAT_P6_XML else ".xml")
        exported = plan.export(outcome.export.name, result.schedule)
        outcome.export.write_bytes(exported.file.content)
        outcome.warns_of_npv = "NPV_DIFFERS" in places(exported)
        again = Imported(outcome.export.read_bytes(), outcome.project, terms)
        outcome.is_interrupted = interruptions(plan.instance, result.schedule) > interruptions(
            plan.instance, plan.baseline
        )
        outcome.promised = result.evaluation.completion_date
        outcome.npv_error = (evaluate(again.instance, again.baseline).npv - result.evaluation.npv) / before.price
    return outcome


def interruptions(instance, schedule):
    counts, calendars = WorkingDayCounts(instance, MAX_DAYS), {one.id: one.calendar_id for one in instance.activities}
    return sum(
        counts[calendars[entry.activity_id]][after.first_day - 1]
        > counts[calendars[entry.activity_id]][before.last_day]
        for entry in schedule.activities
        for before, after in pairwise(entry.segments)
    )


def days(first, second):
    return (date.fromisoformat(second) - date.fromisoformat(first)).days


def verdict(outcome, original, exported):
    """What MPXJ makes of an earlier finish. Where it cannot give the original's own finish, it is no judge."""
    if not (exported and exported["rescheduled_finish"]):
        kind = f"MPXJ cannot schedule the {'export' if original['rescheduled_finish'] else 'plan'}"
        print(f"{outcome.path.name}: {kind}")
        return kind
    late = days(outcome.promised, exported["rescheduled_finish"])
    if late <= 0:
        return "confirmed"
    drift = days(outcome.baseline, original["rescheduled_finish"] or outcome.baseline)
    kind = "later, and MPXJ ends the original late too" if drift > 0 else "later"
    print(f"{outcome.path.name}: promised {outcome.promised}, MPXJ {late} days later; the original {drift} days later")
    return kind


def report(trials, opinions):
    finishes, verdicts = Counter(), Counter()
    for outcome in trials:
        original = opinions[str(outcome.path)]
        if not (original and original["stored_finish"]):
            print(f"{outcome.path.name}: MPXJ reads no finish")
            finishes["off, and says why" if outcome.says_why else "no stored finish that MPXJ reads"] += 1
            continue
        off = days(original["stored_finish"], outcome.baseline)
        finishes[
            "within a day" if abs(off) <= 1 else "off, and says why" if outcome.says_why else "off in silence"
        ] += 1
        if abs(off) > 1:
            print(f"{outcome.path.name}: the baseline ends {off:+} days from the file's {original['stored_finish']}")
        if outcome.export and outcome.promised < outcome.baseline:
            verdicts[verdict(outcome, original, opinions[str(outcome.export)])] += 1
    errors = sorted((abs(outcome.npv_error), outcome.path.name) for outcome in trials if outcome.export)
    kept = [outcome.keeps_bytes for outcome in trials if outcome.keeps_bytes is not None]
    print(
        f"Baselines of {len(trials)} plans, {sum(one.has_progress for one in trials)} with progress: {dict(finishes)}"
    )
    print(f"Earlier finishes: {dict(verdicts)}")
    print(f"Unchanged XERs that come back byte for byte: {sum(kept)} of {len(kept)}")
    print(f"Exports with a new interruption: {sum(outcome.is_interrupted for outcome in trials)} of {len(errors)}")
    if errors:
        same = sum(error < 1e-6 for error, _ in errors)
        print(f"Exports that reopen within a millionth of the price of their NPV: {same} of {len(errors)}. The worst:")
        print("\n".join(f"  {error:.4%} {name}" for error, name in reversed(errors[-5:])))
        warned = sum(one.warns_of_npv for one in trials if abs(one.npv_error) >= 1e-6)
        print(f"Of the others, those that warn with the amount: {warned} of {len(errors) - same}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=1, help="for each solve")
    parser.add_argument("--interruptible", action="store_true", help="allow interruptions, and keep resource limits")
    parser.add_argument("--keep", type=Path, help="a folder in which to keep the exports")
    options = parser.parse_args()
    suffixes = (".xer", ".xml", ".pmxml", ".mpp")
    paths = sorted(path for folder in options.folders for path in folder.rglob("*") if path.suffix.lower() in suffixes)
    with tempfile.TemporaryDirectory() as scratch:
        trials, refusals = [], Counter()
        for number, path in enumerate(paths):
            try:
                trials.append(trial(path, Path(options.keep or scratch, f"{number}-{path.name}"), options))
            except InvalidInputError as error:
                print(f"{path.name}: refused: {error.faults[0].message}")
                refusals[error.faults[0].code] += 1
        files = {str(file): (file, one.project) for one in trials for file in (one.path, one.export) if file}
        report(trials, second_opinion(files, scratch))
    print(f"Refused: {dict(refusals)}")


if __name__ == "__main__":
    main()

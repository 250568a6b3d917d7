"""The files of a results folder that tell of the whole class."""

from grader.analysis.class_report import class_report
from grader.grading.statuses import Account
from grader.results import folder as layout
from grader.results.grade_tables import files_csv, grades_csv, grades_xlsx
from grader.results.record import Results


def class_files(account: Account, results: Results) -> dict[str, bytes]:
    summaries = {one.id: account.outcomes[number].summary for one, number in account.complete()}
    report = class_report(account.manifest, results, summaries)
    return {
        layout.GRADES_CSV: grades_csv(results),
        layout.GRADES_XLSX: grades_xlsx(results),
        layout.FILES_CSV: files_csv(results),
        layout.CLASS_REPORT: report.encode("utf-8", "replace"),
        layout.RESULTS_JSON: results.model_dump_json(indent=1).encode("utf-8") + b"\n",
    }

"""Work that brings whole stocks into the warehouse, shown to an analyst over every page."""

from zapas.dashboard.shared import jobs, markup
from zapas.dashboard.shared.visit import Visit

# Its result is the pipeline's tasks.
STOCKS_JOB = "stocks"


def show_arriving(visit: Visit) -> None:
    _, job = visit.language, jobs.show(visit, STOCKS_JOB)
    if job and job.problem:
        markup.part("reasons", _("The work was not finished"), [_(job.problem.message)])
    elif job and job.succeeded and visit.here in ("", "steps"):
        first, *others = {task.stock for task in job.result} or {""}
        if others:
            visit.go("")
        visit.go("steps", stock=first)

"""Every verdict on one screen: by paper, claims first and then tables, in the paper's order."""

from clusterbench.render.document import Finding, Group, Paper, Section
from clusterbench.render.verdicts import REMARK
from clusterbench.report.spec.citations import BEYOND, PAPERS
from clusterbench.report.spec.fields import Judged

_FAULT = "FAULT"


def table_finding(verdict: str, figure: str, spec: Judged, settings: list[str]) -> Finding:
    """It is named by the table's title, up to the first full stop."""
    return Finding(
        REMARK if spec.remark_on else verdict,
        spec.title.split(". ")[0],
        figure,
        settings,
        spec.order,
        reason=spec.reason,
        id=spec.id,
        remark_on=spec.remark_on,
        in_summary=spec.in_summary,
    )


def by_paper(sections: list[Section]) -> list[Section]:
    """The four papers first, and our own results last."""
    known = list(PAPERS.values())

    def place(section: Section) -> tuple[bool, int]:
        paper = section.paper
        return paper == BEYOND, known.index(paper) if paper in known else len(known)

    return sorted(sections, key=place)


def scoreboard(sections: list[Section]) -> list[Group]:
    """A folder that names no paper stands under its own name."""
    members: dict[Paper, list[Section]] = {}
    for section in sections:
        members.setdefault(section.paper or Paper(section.name), []).append(section)
    groups = [Group(str(paper), _findings(each)) for paper, each in members.items()]
    return [group for group in groups if group.findings]


def _findings(sections: list[Section]) -> list[Finding]:
    claims = [claim for section in sections for claim in section.claims]
    tables = [t.finding for section in sections for t in section.tables if t.finding]
    ids = {each.id for each in (*claims, *tables) if each.id}
    shown = (each for each in (*claims, *tables) if each.in_summary and each.remark_on not in ids)
    ordered = sorted(shown, key=lambda each: (not each.is_claim, each.order))
    return ordered + [_fault(section) for section in sections if section.faults]


def _fault(section: Section) -> Finding:
    more = len(section.faults) - 1
    return Finding(
        _FAULT, section.faults[0] + (f" (and {more} more; see --check)" if more else ""), ""
    )

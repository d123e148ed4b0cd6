"""A document in reading order: a chapter for each paper, however many folders its runs are in."""

from dataclasses import dataclass

from clusterbench.render.document import Document, Figure, Finding, Paper, ReportTable, Section

Exhibit = ReportTable | Figure


@dataclass(frozen=True)
class Claim:
    finding: Finding
    remarks: list[Finding]
    exhibits: list[Exhibit]  # the tables and figures of the same runs


@dataclass(frozen=True)
class Chapter:
    heading: str
    paper: Paper | None
    conclusions: list[str]
    notes: list[str]
    claims: list[Claim]
    exhibits: list[Exhibit]
    provenance: list[str]

    @property
    def citation(self) -> str:
        paper = self.paper
        if not (paper and paper.authors):
            return ""
        return " ".join(f"{part}." for part in (paper.authors, paper.title, paper.source) if part)

    def is_supplement(self, exhibit: Exhibit) -> bool:
        """One of ours, beside the paper's own."""
        return not exhibit.order and any(each.order for each in self.exhibits)


def chapters_of(document: Document) -> list[Chapter]:
    """A folder that names no paper is a chapter by itself."""
    members: dict[Paper | int, list[Section]] = {}
    for number, section in enumerate(document.sections):
        members.setdefault(section.paper or number, []).append(section)
    return [_chapter(sections, document.title) for sections in members.values()]


def _chapter(sections: list[Section], title: str) -> Chapter:
    first = sections[0]
    if len(sections) == 1:
        notes = [*filter(None, [first.description]), *first.notes, *first.warnings]
        provenance = first.provenance
    else:
        notes = [f"{each.name}: {note}" for each in sections for note in each.notes + each.warnings]
        provenance = [
            " ".join([f"{each.name}:", *filter(None, [each.description]), *each.provenance])
            for each in sections
        ]
    heading = title or (first.paper.title if first.paper else first.name)
    tables = [table for section in sections for table in section.tables if table.conclusion]
    conclusions = [
        (f"{each.title}: " if len(tables) > 1 else "") + each.conclusion for each in tables
    ]
    claims, exhibits = _claims(sections), _exhibits(sections)
    return Chapter(heading, first.paper, conclusions, notes, claims, exhibits, provenance)


def _claims(sections: list[Section]) -> list[Claim]:
    found = [(finding, section) for section in sections for finding in section.claims]
    found.sort(key=lambda pair: pair[0].order)
    ids, claims = {finding.id for finding, _ in found if finding.id}, []
    for finding, section in found:
        if finding.remark_on not in ids:
            remarks = [each for each, _ in found if finding.id and each.remark_on == finding.id]
            claims.append(Claim(finding, remarks, _exhibits_for(finding, section)))
    return claims


def _exhibits_for(finding: Finding, section: Section) -> list[Exhibit]:
    """Of the same measure if any is, and the paper's own before ours."""
    own = section.exhibits
    alike = [each for each in own if each.measure == finding.measure] or own
    return [each for each in alike if each.order] or alike


def _exhibits(sections: list[Section]) -> list[Exhibit]:
    """In the paper's order. Those of ours follow the last of the paper's from the same runs."""
    placed: list[tuple[float, bool, Exhibit]] = []
    for section in sections:
        own = section.exhibits
        last = max((each.order for each in own), default=0) or float("inf")
        placed += [(each.order or last, not each.order, each) for each in own]
    return [each for *_, each in sorted(placed, key=lambda triple: triple[:2])]


def sentences_of(finding: Finding) -> list[str]:
    """What was found, for a reader of the full report."""
    grounds = finding.grounds
    return [*([f"{grounds[:1].upper()}{grounds[1:]}."] if grounds else []), *finding.details]


def heading_of(finding: Finding) -> str:
    return finding.statement + (f" ({finding.place})" if finding.place else "")


def in_full(finding: Finding) -> str:
    return " ".join([f"{heading_of(finding)}.", *sentences_of(finding)])

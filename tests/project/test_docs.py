import re

import pytest

from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]


def anchors_in(page):
    headings = re.findall(r"(?m)^#+ (.+)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.is_file(), path
        assert not anchor or anchor in anchors_in(target), f"{path}#{anchor}"


def test_the_conformance_page_names_tests_that_exist():
    named = set(re.findall(r"`(test_\w+)`", (ROOT / "docs/conformance.md").read_text()))
    code = "".join(path.read_text() for path in ROOT.glob("tests/**/*.py"))
    assert named
    assert named - set(re.findall(r"def (test_\w+)", code)) == set()


def test_no_template_line_is_over_200_characters():
    templates = [path for path in ROOT.glob("templates/**/*") if path.is_file()]
    assert len(templates) > 200
    assert [path.name for path in templates if max(map(len, path.read_text().split("\n"))) > 200] == []

"""Every kind of PDF, through a PDF/A validator."""

import re
import shutil
import subprocess
from pathlib import Path

import page
import pytest

from exercises.after_action import report_as_pdf
from exercises.conduct import plan_exercise
from exercises.scenarios import shipped
from incidents.sheet.pdf import blank_pdf, report_pdf
from tests.project.processes import environment, run
from tests.support import ROOT, file_initial, file_next

OTHER_SCRIPTS = "⚠ ✓ → ≥ ☢ 🔥 مرحبا שלום ქართული Հայերեն ไทย 中文 日本語のかな 한국어"


def faults_in(content):
    # This rule belongs to PDF/A-1, but the validator applies it to PDF/A-3 too.
    wrongly_applied = {"PDFA3A-METADATA-FILTER-001"}
    # A compressed stream may by chance end in a carriage return, which the validator takes for a line ending.
    if b"\r\nendstream" in content:
        wrongly_applied.add("PDFA3A-STREAM-LENGTH-001")
    failures = page.validate_pdf_bytes(content, profile="3a").failures
    return [f"{each.rule_id}: {each.message}" for each in failures if each.rule_id not in wrongly_applied]


@pytest.mark.parametrize(
    "given",
    [{}, {"classification": "restricted", "impacts": "line\n" * 90}, {"description": OTHER_SCRIPTS}],
    ids=["one page", "two pages", "other scripts"],
)
def test_a_report_is_valid(people, given):
    assert faults_in(report_pdf(file_initial(people.officer, **given))) == []


def test_the_other_pdfs_are_valid(people):
    cancel = file_next(people.officer, file_initial(people.officer, exercise="practice"), "cancel")
    exercise = plan_exercise(person=people.reviewer, document=shipped()["earthquake"], participants=["WPSG"])
    for content in (
        report_pdf(cancel),
        blank_pdf(people.officer.organisation),
        report_as_pdf(exercise).content,
    ):
        assert faults_in(content) == []


def test_the_validator_notices_an_ordinary_pdf():
    import weasyprint

    assert faults_in(weasyprint.HTML(string="<p>Text</p>").write_pdf()) != []


def print_with_fonts_of(packages, folder):
    """A PDF of other scripts, made where these Debian packages hold the only fonts."""
    files = subprocess.check_output(["dpkg", "--listfiles", *packages], text=True).splitlines()
    (folder / "fonts").mkdir(parents=True)
    for file in map(Path, files):
        if file.suffix in (".ttf", ".ttc", ".otf"):
            (folder / "fonts" / file.name).symlink_to(file)
    configuration = folder / "fonts.conf"
    configuration.write_text(
        f"<fontconfig><dir>{folder}/fonts</dir><cachedir>{folder}</cachedir></fontconfig>"
    )
    script = f"""
from incidents.sheet.pdf import blank_pdf
from unittest import mock
with mock.patch.object(Organisation, "competent_authorities"):
    operator = Organisation(code="WPSG", name={OTHER_SCRIPTS!r}, sector=Sector(sector="Water"))
    open(r"{folder}/sheet.pdf", "wb").write(blank_pdf(operator))
"""
    result = run(environment(folder, FONTCONFIG_FILE=str(configuration)), "shell", "-c", script)
    assert result.returncode == 0, result.stderr
    return (folder / "sheet.pdf").read_bytes()


@pytest.mark.skipif(not shutil.which("dpkg"), reason="The image's fonts are Debian packages.")
def test_the_fonts_of_the_docker_image_have_symbols_and_other_scripts(tmp_path):
    packages = re.findall(r"fonts-[\w-]+", (ROOT / "Dockerfile").read_text())
    assert packages
    assert faults_in(print_with_fonts_of(packages, tmp_path / "all")) == []
    assert "notdef" in str(faults_in(print_with_fonts_of(packages[:1], tmp_path / "too few")))

from datetime import timedelta

import pytest
from django.db import DatabaseError, transaction
from django.utils import timezone

from accounts.models import Person
from situations.logbook import add_entry
from situations.models import Handover, LogEntry, Signature
from tests.situations.support import file_the_night, open_situation
from tests.support import Page, act, file_initial, signed_in


@pytest.fixture
def relief(people):
    return Person.objects.create(
        email="relief@civp.example", name="Day shift", organisation_id="CIVP", role="reviewer"
    )


def lines(page):
    return page.html.xpath("//ol[contains(@class, 'timeline')]/li/p[@class='text']/text()")


def section(page, name):
    return " ".join(page.html.get_element_by_id(name).text_content().split())


def test_the_log_is_searched_together_with_notes_and_never_changes(people):
    file_initial(people.officer)
    log = Page.open(people.reviewer, "/log/")
    for _click in range(2):
        log.submit(entry="Η γέφυρα closes at 100%.", kind="decision")
    act(people.reviewer, "notes", note="The mayor asks about the ΓΕΦΥΡΑ.")
    Page.open(people.reviewer, "/log/").submit(entry="Police called.", kind="call")
    assert len(lines(Page.open(people.watcher, "/log/"))) == 3
    assert lines(Page.open(people.watcher, "/log/?q=γεφυρα")) == [
        "The mayor asks about the ΓΕΦΥΡΑ.",
        "Η γέφυρα closes at 100%.",
    ]
    assert "Type the entry." in log.submit(entry=" ", kind="call").text
    for change in (lambda: LogEntry.objects.update(text=""), lambda: LogEntry.objects.all().delete()):
        with pytest.raises(DatabaseError, match="cannot be changed"), transaction.atomic():
            change()


def test_the_log_has_pages(people):
    for number in range(60):
        add_entry(person=people.reviewer, kind="other", text=str(number))
    assert lines(Page.open(people.reviewer, "/log/?page=1")) == [str(number) for number in range(9, -1, -1)]


def test_a_handover_has_all_that_the_next_shift_must_know(people, relief):
    ids = file_the_night(people)
    open_situation(people.reviewer, ids.values())
    overdue = file_initial(people.officer, area="Old", now=timezone.now() - timedelta(days=40)).incident_id
    act(people.reviewer, "reports/1/acknowledge", ids["hospital"])
    act(people.reviewer, "assign", ids["hospital"], colleague=relief.pk)
    act(people.reviewer, "messages", ids["train"], message="How many coaches?", kind="question")
    act(people.reviewer, "messages", ids["train"], message="Any fire?", kind="question")
    add_entry(person=people.reviewer, kind="decision", text="The road stays closed.")
    given = Page.open(people.reviewer, "/log/handover/").submit(remarks="Call the minister.")
    act(people.reviewer, "reports/1/acknowledge", ids["train"])

    assert "has handed over" not in Page.open(people.reviewer, "/inbox/").text
    (link,) = Page.open(relief, "/inbox/").html.xpath("//*[@id='unsigned-handover']/a/@href")
    page = Page.open(relief, link)
    assert (link, "Call the minister." in page.text, "Earthquake" in page.text) == (given.path, True, True)
    assert [ids[name] in section(page, "unacknowledged") for name in ("train", "hospital")] == [True, False]
    assert "How many coaches? Any fire?" in section(page, "unanswered")
    assert "Dead 500" not in page.text
    assert (overdue in section(page, "due"), ids["train"] in section(page, "due")) == (True, False)
    assert f"{ids['hospital']} Day shift" in section(page, "assigned")
    assert lines(page) == ["The road stays closed."]

    signed_in(people.reviewer).post(f"{link}sign/")
    assert not Signature.objects.exists()
    assert "Taken over by Day shift" in page.submit().text
    assert "has handed over" not in Page.open(relief, "/inbox/").text


def test_the_log_counts_from_the_last_handover_that_was_signed(people, relief):
    def write(text):
        add_entry(person=people.reviewer, kind="other", text=text)

    write("First")
    Page.open(people.reviewer, "/log/handover/").submit()
    Page.open(relief, Handover.objects.get().get_absolute_url()).submit()
    write("Second")
    Page.open(relief, "/log/handover/").submit()
    write("Third")
    assert lines(Page.open(relief, "/log/handover/")) == ["Second", "Third"]

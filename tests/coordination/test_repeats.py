"""A form that is sent twice counts once. The same words written again count again."""

from datetime import timedelta

import pytest
from django.db.models import F

from coordination.models import Message, Note
from tests.support import INCIDENT, Page, act, file_initial

FORMS = {
    "note": ("reviewer", "/notes/", {"note": "Any news?"}, Note),
    "question": ("reviewer", "/messages/", {"message": "Any news?", "kind": "question"}, Message),
    "answer": ("officer", "/answer/", {"answer": "Any news?"}, Message),
}


@pytest.fixture(params=FORMS)
def scene(request, people):
    """A function that opens the form and gives a way to send it, and the rows that it makes."""
    role, address, typed, model = FORMS[request.param]
    file_initial(people.officer)
    act(people.reviewer, "messages", kind="question", message="How deep?")

    def open_page():
        page = Page.open(getattr(people, role), f"/incidents/{INCIDENT}/")
        form = next(form for form in page.html.forms if (form.action or "").endswith(address))
        return lambda **more: page.client.post(form.action, dict(form.form_values()) | typed | more)

    return open_page, model.objects.filter(text="Any news?")


def test_the_same_words_from_a_new_page_are_kept(scene):
    open_page, rows = scene
    open_page()()
    open_page()()
    assert rows.count() == 2


def test_one_page_sent_again_counts_once_even_hours_later(scene):
    open_page, rows = scene
    send = open_page()
    send()
    send()
    rows.update(created_at=F("created_at") - timedelta(hours=3))
    send()
    assert rows.count() == 1


def test_a_page_without_a_key_drops_only_a_double_click(scene):
    open_page, rows = scene
    send = open_page()
    send(submission="")
    send(submission="")
    assert rows.count() == 1
    rows.update(created_at=F("created_at") - timedelta(hours=3))
    send(submission="")
    assert rows.count() == 2


def test_other_words_from_the_same_page_are_kept(people):
    file_initial(people.officer)
    for text in ("One", "Two"):
        act(people.reviewer, "notes", note=text, submission="same")
    assert Note.objects.count() == 2

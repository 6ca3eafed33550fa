import io
import os
import time

from PIL import Image
from playwright.sync_api import expect

from incidents.attachments.storing import SIZE_LIMIT, read_parts
from incidents.models import Attachment, Report
from tests.attachments.support import enormous_png, picture, saved
from tests.browser.line import Line
from tests.browser.steps import check_and_send, faults_of, fill_in, scrolls_sideways, wait_until_saved
from tests.browser.test_phone import PHONE
from tests.support import INCIDENT, example, file_initial, wait_for

UPDATE = f"/incidents/{INCIDENT}/update/"


def choose(page, *files):
    """Each is a name, a type and the content."""
    payloads = [{"name": name, "mimeType": kind, "buffer": content} for name, kind, content in files]
    page.locator("[name=attachment_files]").set_input_files(payloads)


def large_photo():
    """Twelve megapixels, with shapes and a sensor's noise, taken with the phone upright."""
    shapes = Image.frombytes("RGB", (100, 75), os.urandom(100 * 75 * 3)).resize((4032, 3024), Image.BICUBIC)
    noise = Image.effect_noise((4032, 3024), 40).convert("RGB")
    return saved(Image.blend(shapes, noise, 0.12), "JPEG", turned=True, quality=92)


def test_on_a_slow_line_that_drops_the_report_goes_first_and_the_photo_follows_once(
    visit, people, live_server
):
    photo = large_photo()
    assert len(photo) > 2_000_000
    with Line(live_server.url) as line:
        page = visit(people.officer, "/incidents/new/", base_url=line.url, **PHONE)
        fill_in(page, example("initial"))
        wait_until_saved(page)
        line.bytes_per_second, line.delay = 8000, 0.3
        choose(page, ("IMG_1.jpg", "image/jpeg", photo))
        page.get_by_label("Caption").fill("The slide")
        page.wait_for_function("() => document.querySelector('#files progress').value > 0")
        line.drop()
        arrived = Attachment.objects.get().received
        page.reload()
        expect(page.locator("#files img")).to_be_visible()
        line.mend()
        wait_for(lambda: Attachment.objects.get().received > arrived)
        page.get_by_role("button", name="Check and send").click()
        button = page.get_by_role("button", name="Send now, the photos follow")
        button.wait_for(timeout=60_000)
        sent_at = time.monotonic()
        button.click()
        # The limit is the line's, which the relay sets, and not this machine's.
        wait_for(Report.objects.exists, seconds=15)
        print(f"The report took {time.monotonic() - sent_at:.1f} s.")
        print(f"{len(photo)} bytes became {Attachment.objects.get().size}.")
        expect(page.locator("#uploads")).to_contain_text("Files still on this device: 1", timeout=60_000)
        assert Report.objects.get().files == []
        # The answer to the request that files the photo is lost, so the device asks again.
        line.loses_answer_to = b"/attachments/follow/"
        wait_for(lambda: line.is_down, seconds=180)
        line.mend()
        expect(page.locator("#uploads .kept:has(progress)")).to_have_count(0)
    [_first, second] = Report.objects.order_by("number")
    [file] = second.files
    assert (second.type, file["name"], file["caption"], Attachment.objects.count()) == (
        "update",
        "IMG_1.jpg",
        "The slide",
        1,
    )
    assert Image.open(io.BytesIO(b"".join(read_parts(file["id"])))).size == (1440, 1920)
    centre = visit(people.reviewer, f"/incidents/{INCIDENT}/")
    centre.get_by_role("link", name="Photos and documents (1)").click()
    centre.wait_for_function("() => document.querySelector('#gallery img').naturalWidth === 360")


def test_each_bad_file_gets_a_clear_message_and_the_typing_stays(visit, people):
    file_initial(people.officer)
    page = visit(people.officer, UPDATE, **PHONE)
    page.locator("#id_description").fill("It is worse.")
    field = page.locator("#field-attachments")
    for file, message in (
        (("cut.jpg", "image/jpeg", large_photo()[:900_000]), "“cut.jpg” is a damaged picture"),
        (("huge.png", "image/png", enormous_png(40_000, 40_000)), "“huge.png” is over 70 megapixels"),
        (("page.jpg", "image/jpeg", b"<html>"), "“page.jpg” is named like a picture"),
        (("film.mp4", "video/mp4", bytes(SIZE_LIMIT + 1)), "“film.mp4” is over 25 MB"),
        (("scan.pdf", "application/pdf", picture("PNG")), "It is now named “scan.png”"),
    ):
        choose(page, file)
        expect(field).to_contain_text(message)
    choose(page, *((f"{number}.txt", "text/plain", b"%d" % number) for number in range(2, 12)))
    expect(field).to_contain_text("“11.txt” was not added, because a report can have 10 files")
    expect(field.get_by_text("Uploaded.")).to_have_count(10)
    assert (faults_of(page), scrolls_sideways(page)) == ([], False)
    page.get_by_role("checkbox", name="5.txt").uncheck()
    check_and_send(page)
    report = Report.objects.get(number=2)
    assert report.description == "It is worse."
    assert [file["name"] for file in report.files] == [
        "scan.png",
        *(f"{n}.txt" for n in (2, 3, 4, 6, 7, 8, 9, 10)),
    ]
    expect(page.locator("#uploads")).to_be_empty()


def test_a_report_confirmed_without_a_line_brings_its_file_afterwards(visit, people):
    file_initial(people.officer)
    page = visit(people.officer, UPDATE)
    page.context.set_offline(True)
    choose(page, ("log.txt", "text/plain", b"Valve 7"))
    expect(page.locator("#files")).to_contain_text("Kept on this device")
    page.get_by_role("button", name="Check and send").click()
    expect(page.locator("#confirm")).to_contain_text("log.txt")
    page.get_by_role("button", name="Send as soon as possible").click()
    page.context.set_offline(False)
    expect(page.locator("#uploads")).to_contain_text(f"The files for {INCIDENT} have been sent, in report 3.")
    assert [len(report.files) for report in Report.objects.order_by("number")] == [0, 0, 1]


def test_a_colleagues_file_appears_and_signing_out_clears_the_device(visit, people):
    file_initial(people.officer)
    page = visit(people.officer, UPDATE)
    page.locator("#id_description").fill("It is worse.")
    wait_until_saved(page)
    colleague = visit(people.colleague, page.url)
    choose(colleague, ("log.txt", "text/plain", b"Valve 7"))
    colleague.get_by_label("Caption").fill("The log")
    expect(page.get_by_role("checkbox", name="log.txt")).to_be_checked(timeout=40_000)
    expect(page.get_by_label("Caption")).to_have_value("The log", timeout=40_000)

    page.route("**/attachments/**", lambda route: route.abort())
    choose(page, ("secret.txt", "text/plain", b"Zebra"))
    expect(page.locator("#files")).to_contain_text("Kept on this device")
    warnings = []
    page.on("dialog", lambda dialog: (warnings.append(dialog.message), dialog.accept()))
    page.locator(".menu summary").click()
    page.get_by_role("button", name="Sign out").click()
    page.wait_for_url("**/login/")
    assert "NOT been sent" in warnings[0]
    module = page.locator("script[src$='device/main.js']").get_attribute("src").replace("main", "files")
    assert page.evaluate("async (module) => (await import(module)).files()", module) == []


def test_files_are_attached_without_javascript(visit, people):
    file_initial(people.officer)
    page = visit(people.officer, UPDATE, java_script_enabled=False, **PHONE)
    choose(page, ("a.jpg", "image/jpeg", picture()), ("film.mp4", "video/mp4", bytes(SIZE_LIMIT + 1)))
    page.locator("#id_description").fill("It is worse.")
    page.get_by_role("button", name="Add the chosen files").click()
    expect(page.locator("#faults")).to_contain_text("“film.mp4” is over 25 MB")
    page.get_by_label("Caption").fill("The slide")
    check_and_send(page)
    report = Report.objects.get(number=2)
    assert (report.description, report.files[0]["caption"]) == ("It is worse.", "The slide")


def test_a_failing_file_holds_no_other_back_and_can_be_withdrawn(visit, people):
    file_initial(people.officer)
    page = visit(people.officer, UPDATE)
    page.route("**/attachments/*/", lambda route: route.abort())
    long_screenshot = saved(Image.effect_noise((1000, 6000), 40), "JPEG")
    choose(page, ("bad.txt", "text/plain", b"1"), ("long.jpg", "image/jpeg", long_screenshot))
    expect(page.locator("#files img")).to_be_visible()
    page.get_by_role("button", name="Check and send").click()
    page.get_by_role("button", name="Send now, the photos follow").click()
    notice = page.locator("#uploads")
    expect(notice).to_contain_text("Files still on this device: 2")

    cookies = page.context.cookies()
    page.context.clear_cookies(name="sessionid")
    page.unroute("**/attachments/*/")
    expect(notice.get_by_text("Your sign-in has expired")).to_be_visible()

    def fail_on_bad(route):
        is_bad = route.request.url.replace("-", "").endswith(f"{bad_id}/") and b"withdrawn" not in (
            route.request.post_data_buffer or b""
        )
        return route.fulfill(status=500) if is_bad else route.continue_()

    module = page.locator("script[src$='device/main.js']").get_attribute("src").replace("main", "files")
    bad_id = page.evaluate("async (module) => (await (await import(module)).files())[0].id", module)
    page.route("**/attachments/*/", fail_on_bad)
    page.context.add_cookies(cookies)
    expect(notice).to_contain_text("have been sent, in report 3")
    [file] = Report.objects.get(number=3).files
    assert Image.open(io.BytesIO(b"".join(read_parts(file["id"])))).width > 600
    page.on("dialog", lambda dialog: dialog.accept())
    notice.locator("details").evaluate("(fold) => (fold.open = true)")
    notice.get_by_role("button", name="Do not send: bad.txt").click()
    expect(notice).not_to_contain_text("Files still on this device")

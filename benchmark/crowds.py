"""Measurements with 100 open desks: single reports, the surge and the soak."""

import random
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime
from urllib.parse import urlsplit

from benchmark.desks import Desk, open_desks, wait_until_shown
from benchmark.requests import SLOW_SAMPLES, time_to_sms
from benchmark.results import Results
from benchmark.server import FAILURES, Answer, Server

REPORTS_IN_SURGE = 1000
# One report in so many is extreme.
EXTREME_EVERY = 25
SOAK_MINUTES = 10
MAIL_SECONDS = 30

_chance = random.Random(3)


def single_reports(server: Server, results: Results) -> None:
    sent_at = {}
    with open_desks([server]) as desks:
        for officer in range(SLOW_SAMPLES):
            started = time.perf_counter()
            incident_id = _file(server, officer, is_extreme=True).json["incident_id"]
            sent_at[incident_id] = started
            wait_until_shown(desks, incident_id)
            time.sleep(_chance.uniform(0.5, 2.5))
    results.times("From Send to the row on 100 desks", server, _delays(desks, sent_at))


def surge(servers: Sequence[Server], results: Results) -> None:
    """Each officer files without a pause. Several servers share one database, and divide the clients."""
    server, officers = servers[0], len(servers[0].facts["officers"])
    sent_at: dict[str, float] = {}
    extreme, times, failures = list[str](), list[float](), list[Exception]()

    def file_share(officer: int) -> None:
        for number in range(REPORTS_IN_SURGE // officers):
            started, is_extreme = (
                time.perf_counter(),
                (number * (officers + 1) + officer) % EXTREME_EVERY == 0,
            )
            try:
                answer = _file(servers[officer % len(servers)], officer, is_extreme=is_extreme)
            except FAILURES as failure:
                failures.append(failure)
                continue
            times.append(answer.milliseconds)
            sent_at[answer.json["incident_id"]] = started
            if is_extreme:
                extreme.append(answer.json["incident_id"])

    def first_sms(place: int) -> float:
        time.sleep(1 + place / 2)
        return time_to_sms(server, place, *centres[place])

    centres = server.facts["texted_centres"][SLOW_SAMPLES:]
    with open_desks(servers) as desks, ThreadPoolExecutor(officers + len(centres)) as pool:
        started = time.perf_counter()
        texting = pool.map(first_sms, range(len(centres)))
        list(pool.map(file_share, range(officers)))
        seconds = time.perf_counter() - started
        # It comes to the top of every list, and so shows that the list has all the others too.
        last_id = _file(server, 0, is_extreme=True).json["incident_id"]
        wait_until_shown(desks, last_id)
    failures += [failure for desk in desks for failure in desk.failures]
    stored = {each: sent_at[each] for each in _order_stored(server) if each in sent_at}
    results.times("Filing in the surge", server, times)
    results.times("From Send to the row on 100 desks, in the surge", server, _delays(desks, stored, last_id))
    _show_mail(server, {each: sent_at[each] for each in extreme}, results)
    if centres:
        results.times("From Send to the first SMS, in it", server, list(texting))
    outcome = f"{len(stored)} stored in {seconds:.0f} s, {len(failures)} requests failed {failures[:1] or ''}"
    results.say(f"The surge, on {len(servers)} server(s)", server, outcome)


def _show_mail(server: Server, sent_at: dict[str, float], results: Results) -> None:
    label, arrived_at = "From Send to an extreme report's email, in it", server.gateways.mails
    give_up_at = time.perf_counter() + MAIL_SECONDS
    while not all(each in arrived_at for each in sent_at) and time.perf_counter() < give_up_at:
        time.sleep(0.2)
    if late := [each for each in sent_at if each not in arrived_at]:
        results.say(
            label, server, f"{len(late)} of {len(sent_at)} had not come {MAIL_SECONDS} s after the surge"
        )
    else:
        results.times(label, server, [(arrived_at[each] - sent_at[each]) * 1000 for each in sent_at])


def soak(server: Server, results: Results) -> None:
    """A report every second. Someone opens it, its PDF, a search and the map, and then acknowledges it."""
    sizes = []
    with open_desks([server]) as desks:
        for _minute in range(SOAK_MINUTES):
            for second in range(60):
                started = time.perf_counter()
                incident_id = _file(server, second % 50, is_extreme=second % EXTREME_EVERY == 0).json[
                    "incident_id"
                ]
                server.get(f"/incidents/{incident_id}/")
                server.get(f"/incidents/{incident_id}/reports/1/pdf/")
                server.get(f"/inbox/?q={_chance.choice(server.facts['rare_words'])}")
                if second % 10 == 0:
                    server.get("/map/data/")
                server.post(f"/api/v1/incidents/{incident_id}/reports/1/acknowledge/", {})
                time.sleep(max(0, 1 - (time.perf_counter() - started)))
            sizes.append(f"{server.megabytes():.0f}")
    failed = sum(len(desk.failures) for desk in desks)
    results.say("Soak: MB after each minute", server, f"{' '.join(sizes)}; {failed} requests failed")


def _file(server: Server, officer: int, *, is_extreme: bool) -> Answer:
    """All are close in place and time, as after an earthquake."""
    return server.file(
        officer,
        occurred_at=datetime.now(UTC).isoformat(timespec="seconds"),
        latitude=round(_chance.uniform(37, 38), 4),
        longitude=round(_chance.uniform(22, 23), 4),
        priority="extremely_critical",
        severity="extreme" if is_extreme else "severe",
    )


def _delays(desks: Sequence[Desk], sent_at: dict[str, float], last_id: str = "") -> list[float]:
    delays = []
    for desk in desks:
        delays += desk.delays(sent_at | {last_id: 0})[: len(sent_at)]
    return delays


def _order_stored(server: Server) -> list[str]:
    incident_ids = []
    address = f"/api/v1/reports/?page_size=200&cursor={server.facts['first_position']}"
    while address:
        page = server.get(f"/api/v1/reports/?{urlsplit(address).query}").json
        incident_ids += [report["incident_id"] for report in page["results"]]
        address = page["next"]
    return incident_ids

"""Times single requests on a server that has nothing else to do. Several servers take turns, request by request."""

import time
from collections.abc import Callable, Sequence
from datetime import UTC, datetime, timedelta

from benchmark.results import FLOOR, Results
from benchmark.server import Server

SAMPLES, SLOW_SAMPLES, WARM_UP = 40, 12, 8
MANY, FEW = WARM_UP + SAMPLES, WARM_UP + SLOW_SAMPLES
ME = "/api/v1/me/"


def floor(servers: Sequence[Server], results: Results) -> None:
    _time_in_turn(FLOOR, servers, results, lambda server: [ME] * MANY * 10)


def pages(servers: Sequence[Server], results: Results) -> None:
    for label in _paths(servers[0]):
        able = [server for server in servers if label in _paths(server)]
        _time_in_turn(label, able, results, lambda server, label=label: _paths(server)[label])  # type: ignore[misc]
    _time_in_turn("The floor again", servers, results, lambda server: [ME] * MANY * 10)


def exports(servers: Sequence[Server], results: Results) -> None:
    for extension in ("csv", "xlsx"):
        for server in servers:
            answer = server.get(f"/inbox/export.{extension}")
            results.say(f"Export of everything, {extension}", server, f"{answer.milliseconds / 1000:>9.1f} s")


def filing(servers: Sequence[Server], results: Results) -> None:
    for server in servers:
        times = []
        for officer in range(MANY):
            answer = server.file(officer)
            times.append(answer.milliseconds)
            server.gateways.wait_for_mail(answer.json["incident_id"])
        results.times("Filing a report", server, times[WARM_UP:])
        after_change = {"Inbox": "/inbox/", "Statistics for a year": _statistics_path()}
        _time_after_change(server, results, after_change)
        if centres := server.facts["texted_centres"][:SLOW_SAMPLES]:
            results.times(
                "From filing to the first SMS", server, [time_to_sms(server, 0, *each) for each in centres]
            )


def time_to_sms(server: Server, officer: int, centre: str, number: str) -> float:
    started = time.perf_counter()
    server.file(officer, recipients=[centre])
    return (server.gateways.wait_for_text(number) - started) * 1000


def situation(servers: Sequence[Server], results: Results) -> None:
    """Only for the present commit."""
    server = servers[0]
    incidents = server.facts["open_incidents"]
    code = server.post("/api/v1/situations/", {"title": "Earthquake", "incidents": incidents}).json["code"]
    label, path = f"Situation of {len(incidents)}", f"/situations/{code}/"
    _time_in_turn(label, [server], results, lambda server: [path] * MANY)
    _time_after_change(server, results, {label: path})
    pdfs = []
    for _ in range(3):
        issued = server.post(f"/api/v1{path}reports/", {"assessment": "Rescue goes on.", "recipients": []})
        pdfs.append(f"/api/v1{path}reports/{issued.json['number']}/pdf/")
        time.sleep(3)  # The worker makes its PDF in the centre's language.
    _time_in_turn("Its PDF, made by the worker", [server], results, lambda server: (pdfs * 7)[:FEW])
    in_french = [server.get(pdf, **{"Accept-Language": "fr"}).milliseconds for pdf in pdfs]
    results.times("Its PDF, made on the spot", server, in_french)


def knock_on(server: Server, incidents: dict[str, str], results: Results) -> None:
    for size, incident_id in incidents.items():
        paths = {
            "At risk by API": f"/api/v1/incidents/{incident_id}/at-risk/",
            "At risk as a page": f"/incidents/{incident_id}/at-risk/",
            "Incident page": f"/incidents/{incident_id}/",
        }
        for label, path in paths.items():
            times = [server.get(path).milliseconds for _ in range(MANY)]
            results.times(f"{label}, {size}", server, times[WARM_UP:])
    _time_after_change(server, results, {"Inbox with dependencies": "/inbox/"}, has_worker=False)


def _paths(server: Server) -> dict[str, list[str]]:
    facts = server.facts
    chosen = facts["chosen_incidents"][:MANY]
    pdfs = [f"/incidents/{each}/reports/3/pdf/" for each in chosen[:FEW]]
    paths = {
        "Inbox, first page": ["/inbox/"] * MANY,
        "Inbox, a last page": [f"/inbox/?cursor={facts['last_cursor']}"] * MANY,
        "Inbox, rows not drawn before": [f"/inbox/?cursor={each}" for each in facts["cursors"][:MANY]],
        "Inbox poll with nothing new": ["/inbox/pulse/"] * MANY,
        "Incident page": [f"/incidents/{each}/" for each in chosen],
        "Sheet": [f"/incidents/{each}/reports/2/" for each in chosen],
        "PDF, first time": pdfs,
        "PDF, again": pdfs,
        "Search, a common word": ["/inbox/?q=transformer"] * FEW,
        "Search, a rare word": [f"/inbox/?q={each}" for each in facts["rare_words"][:FEW]],
        "Search, a word that is nowhere": ["/inbox/?q=zeppelin"] * FEW,
        "Search, an ID": [f"/inbox/?q={each}" for each in chosen[:FEW]],
        "Statistics for a year": [_statistics_path()] * FEW,
        "The map's data": ["/map/data/"] * FEW,
    }
    if facts["can_sort"]:
        paths["Inbox, worst first"] = ["/inbox/?sort=worst"] * MANY
        paths["Inbox, sorted by toll"] = ["/inbox/?sort=toll"] * FEW
    return paths


def _statistics_path() -> str:
    return f"/statistics/?from={datetime.now(UTC).date() - timedelta(days=365)}"


def _time_in_turn(
    label: str, servers: Sequence[Server], results: Results, paths_for: Callable[[Server], list[str]]
) -> None:
    times: dict[str, list[float]] = {server.name: [] for server in servers}
    for paths in zip(*map(paths_for, servers), strict=True):
        for server, path in zip(servers, paths, strict=True):
            times[server.name].append(server.get(path).milliseconds)
    for server in servers:
        results.times(label, server, times[server.name][WARM_UP:])


def _time_after_change(
    server: Server, results: Results, paths: dict[str, str], *, has_worker: bool = True
) -> None:
    """A new report comes before each sample, so that nothing is answered from memory."""
    times: dict[str, list[float]] = {label: [] for label in paths}
    for officer in range(SLOW_SAMPLES):
        incident_id = server.file(officer).json["incident_id"]
        if has_worker:
            server.gateways.wait_for_mail(incident_id)
        for label, path in paths.items():
            times[label].append(server.get(path).milliseconds)
    for label in paths:
        results.times(f"{label}, after a change", server, times[label])

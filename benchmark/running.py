"""Runs the benchmark's parts in an order in which none disturbs the next."""

import json
from collections.abc import Sequence
from contextlib import ExitStack

from benchmark import crowds, requests
from benchmark.gateways import open_gateways
from benchmark.installation import Installation
from benchmark.results import Results

USUAL_PARTS = ("pages", "exports", "filing", "situation", "desks", "surge", "knock-on")
PARTS = (*USUAL_PARTS, "soak", "two-servers")


def run(installations: Sequence[Installation], incidents: int, parts: Sequence[str]) -> None:
    for installation in installations:
        installation.fill(incidents)
    present = installations[0]
    print(
        f"\n{present.facts['database']}: {incidents:,} incidents, {present.facts['open_count']:,} of them open"
    )
    results = Results()
    with ExitStack() as running:
        stacks = [running.enter_context(ExitStack()) for _installation in installations]
        servers = []
        for installation, stack in zip(installations, stacks, strict=True):
            servers.append(stack.enter_context(installation.serving(stack.enter_context(open_gateways()))))
        requests.floor(servers, results)
        for part in (requests.pages, requests.exports, requests.filing, requests.situation):
            if part.__name__ in parts:
                part(servers, results)
        # One at a time, and each stops afterwards, because a surge leaves its worker with minutes of work.
        for installation, server, stack in zip(installations, servers, stacks, strict=True):
            results.say("Memory before the desks open", server, f"{server.megabytes():>9.0f} MB")
            if "desks" in parts:
                crowds.single_reports(server, results)
            if "soak" in parts:
                crowds.soak(server, results)
            if "two-servers" in parts and installation.database_url:
                crowds.surge([server, stack.enter_context(installation.serving(server.gateways))], results)
            elif "surge" in parts:
                crowds.surge([server], results)
            results.say("Memory at the end", server, f"{server.megabytes():>9.0f} MB")
            stack.close()
    if "knock-on" in parts:
        at_risk = json.loads(present.prepare("dependencies"))
        with open_gateways() as gateways, present.serving(gateways, "--no-worker") as server:
            requests.knock_on(server, at_risk, results)
        print(present.prepare("import"), end="", flush=True)

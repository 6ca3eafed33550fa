from tests.support import Api, file_initial, file_next


def counted(**counts):
    return {"status": "counted", **counts}


def file_the_night(people):
    """Worked out by hand: 44 dead, 61 hurt, 4 missing, 12 in need of rescue, nobody known to be evacuated."""
    officer, rail = people.officer, people.rail
    reports = {
        # Dead: the larger of 9 and 30. Hurt: the largest of 20, 35 and 10 + 12 + 18 = 40.
        "hospital": file_initial(
            officer,
            area="Hospital",
            severity="extreme",
            users_affected=100,
            human_losses=counted(
                fatalities=9, dead=30, injured=20, hospitalized=35, p1=10, p2=12, p3=18, in_need_of_rescue=12
            ),
        ),
        # Dead: the larger of 14 and 2. Hurt: the largest of 5, 21 and 3.
        "train": file_initial(
            rail,
            area="Viaduct",
            users_affected=20,
            human_losses=counted(fatalities=14, dead=2, injured=5, hospitalized=21, p2=3, missing=4),
        ),
        "cable": file_initial(
            officer,
            area="Cable",
            severity="minor",
            priority="minor",
            users_affected=None,
            human_losses="unknown",
        ),
        "threat": file_initial(
            officer,
            area="Dam",
            incident_type="high_threat",
            users_affected=5000,
            human_losses=counted(fatalities=500),
        ),
        "twice": file_initial(
            rail, area="Viaduct again", users_affected=20, human_losses=counted(fatalities=14)
        ),
        "false": file_initial(
            officer, area="Alarm", users_affected=7, human_losses=counted(dead=7, evacuated=3)
        ),
    }
    file_next(officer, reports["false"], "cancel")
    ids = {name: report.incident_id for name, report in reports.items()}
    marked = Api(people.reviewer).post(
        f"incidents/{ids['twice']}/assessment/", {"duplicate_of": ids["train"]}
    )
    assert marked.status_code == 200
    return ids


def open_situation(person, ids, title="Earthquake"):
    answer = Api(person).post("situations/", {"title": title, "incidents": list(ids)})
    assert answer.status_code == 201, answer.content
    return answer.json()["code"]


def issue(person, code, *recipients, assessment="It is getting worse."):
    answer = Api(person).post(
        f"situations/{code}/reports/", {"assessment": assessment, "recipients": recipients}
    )
    assert answer.status_code == 201, answer.content
    return answer.json()


def toll_on(page):
    cells = page.html.xpath("//*[@data-toll]")
    return {cell.get("data-toll"): cell.xpath("dd|p")[0].text.strip() for cell in cells}

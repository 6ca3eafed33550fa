"""Reads back what a PDF really draws."""

import io
from collections import Counter

import pdfplumber

BLACK, WHITE = (0, 0, 0), (255, 255, 255)
GREY, GREEN, LIGHT_GREEN = (99, 101, 103), (0, 160, 60), (110, 185, 53)
YELLOW, ORANGE, RED = (244, 207, 0), (240, 140, 17), (199, 22, 30)
FOOTER_HEIGHT = 34


def rgb(colour):
    return tuple(round(part * 255) for part in colour)


class Pdf:
    def __init__(self, content):
        self.pages = pdfplumber.open(io.BytesIO(content)).pages

    @property
    def is_a4(self):
        return all((round(page.width), round(page.height)) == (595, 842) for page in self.pages)

    def body_of(self, page):
        return [
            char for char in page.chars if char["top"] < page.height - FOOTER_HEIGHT and char["text"].strip()
        ]

    @property
    def letters(self):
        """Everything above the footers, in drawing order, without spaces."""
        return "".join(char["text"] for page in self.pages for char in self.body_of(page))

    def holds(self, text):
        return "".join(text.split()) in self.letters

    def sizes(self, *, bold):
        chars = [char for page in self.pages for char in self.body_of(page)]
        return Counter(round(char["size"], 1) for char in chars if ("Bold" in char["fontname"]) == bold)

    def find(self, text):
        """The characters of the text's first appearance on the first page."""
        chars, wanted = self.body_of(self.pages[0]), "".join(text.split())
        start = "".join(char["text"] for char in chars).index(wanted)
        return chars[start : start + len(wanted)]

    def colours_at(self, text):
        """The colour behind the end of the text, taken from the rendered page, and the colour of its ink."""
        char = self.find(text)[-1]
        image = self.pages[0].to_image(resolution=144).original.convert("RGB")
        behind = image.getpixel((round(char["x1"] * 2) + 2, round(char["top"] + char["bottom"])))
        return behind, rgb(char["non_stroking_color"])

    def overlaps(self):
        """Characters that lie outside the margins or on top of one another."""
        found = []
        for page in self.pages:
            taken = {}
            for char in self.body_of(page):
                centre = ((char["x0"] + char["x1"]) / 2, (char["top"] + char["bottom"]) / 2)
                cell = (int(centre[0] // 12), int(centre[1] // 12))
                near = [
                    o
                    for dx in (-1, 0, 1)
                    for dy in (-1, 0, 1)
                    for o in taken.get((cell[0] + dx, cell[1] + dy), [])
                ]
                covered = any(
                    o["x0"] < centre[0] < o["x1"] and o["top"] < centre[1] < o["bottom"] for o in near
                )
                if covered or char["x0"] < 28 or char["x1"] > page.width - 28:
                    found.append((page.page_number, char["text"], centre))
                taken.setdefault(cell, []).append(char)
        return found

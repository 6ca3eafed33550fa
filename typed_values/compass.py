"""North, south, east and west in the EU's languages. Babel does not have them. They are model-made."""

from functools import cache

from django.utils.translation import gettext as _

from typed_values import Refused, cldr
from typed_values.text import quoted, squash

# For each language: north; south; east; west.
_NAMES = {
    "bg": "с, сш, север; ю, юш, юг; и, ид, изток; з, зд, запад",
    "cs": "s, sš, sever; j, jš, jih; v, vd, východ; z, zd, západ",
    "da": "nord; syd; ø, øst; v, vest",
    "de": "nord, nB, nördlich; süd, sB, südlich; o, ost, öL, östlich; west, wL, westlich",
    "el": "β, βόρεια, βορράς; ν, νότια, νότος; α, ανατολικά, ανατολή; δ, δυτικά, δύση",
    "en": "n, north; s, south; e, east; w, west",
    "es": "norte; sur; este; o, oeste",
    "et": "pl, põhi; ll, lõuna; ip, ida; lp, lääs",
    "fi": "p, pohjoinen, pohjoista; etelä, eteläistä; i, itä, itäistä; l, länsi, läntistä",
    "fr": "nord; sud; est; o, ouest",
    "ga": "thuaidh; theas; thoir; thiar",
    "hr": "s, sjever; j, jug; i, istok; z, zapad",
    "hu": "ész, észak; dél; k, kh, kelet; ny, nyh, nyugat",
    "it": "nord; sud; est; o, ovest",
    "lt": "špl, šiaurė; ppl, pietūs; ril, rytai; vil, vakarai",
    "lv": "zp, ziemeļi; dp, dienvidi; ag, austrumi; rg, rietumi",
    "mt": "tramuntana; nofsinhar; lvant; punent",
    "nl": "nb, noord; z, zb, zuid; o, ol, oost; wl, west",
    "pl": "pn, północ; pd, południe; wsch, wschód; zach, zachód",
    "pt": "norte; sul; l, leste, este; o, oeste",
    "ro": "nord; sud; est; v, vest",
    "sk": "s, sš, sever; j, jš, juh; v, vd, východ; z, zd, západ",
    "sl": "s, sever; j, jug; v, vzhod; z, zahod",
    "sv": "nord, norr; syd, söder; ö, öst, öster; v, väst, väster",
}


def side_named(word: str, country: str | None, sides: str = "NSEW") -> str | None:
    """Returns N, S, E, W or None. A meaning in `sides` is preferred, and the country decides between two."""
    key = squash(word)
    # The Greek letter for south looks like N, and is typed for it on a Greek keyboard.
    if key == "ν":
        raise _in_doubt(word, ["N", "S"])
    meanings = _lexicon().get(key, {})
    meanings = {side: languages for side, languages in meanings.items() if side in sides} or meanings
    found = cldr.choose(meanings, country)
    if key == "s" and found != ["N"]:
        return "S"
    if len(found) > 1:
        raise _in_doubt(word, found)
    return found[0] if found else None


def _in_doubt(word: str, sides: list[str]) -> Refused:
    if squash(word) == "o":
        return Refused(_("O could be east (Ost) or west (ouest, oeste). Type E or W."))
    names = {"N": _("north"), "S": _("south"), "E": _("east"), "W": _("west")}
    message = _("%(typed)s could be %(first)s or %(second)s. Type the Latin letter N, S, E or W.")
    return Refused(message % {"typed": quoted(word), "first": names[sides[0]], "second": names[sides[1]]})


@cache
def _lexicon() -> cldr.Lexicon:
    lexicon = cldr.Lexicon()
    for language, line in _NAMES.items():
        for side, names in zip("NSEW", line.split(";"), strict=True):
            for name in names.split(","):
                lexicon.add(name, side, language)
    return lexicon

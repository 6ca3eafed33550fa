"""Everyday words of the EU's languages that CLDR does not have. They are model-made."""

import re

from typed_values.text import printable, squash


def spellings(text: str) -> frozenset[str]:
    """Splits words and phrases at the commas, and squashes each."""
    return frozenset(filter(None, map(squash, text.split(","))))


ABOUT = spellings(
    """about, approx, approximately, appr, around, roughly, estimated, est, some, c, ca, cca, circa, cirka,
    etwa, rund, rd, ungefähr, zirka, geschätzt, gegen, environ, env, vers, à peu près, aprox, aproximadamente,
    unos, unas, cerca de, alrededor de, hacia, sobre, por volta de, verso, all'incirca, περίπου, περ, γύρω, около,
    приблизително, прибл, asi, přibližně, zhruba, kolem, približne, okolo, oko, približno, otprilike, okoli, okrog,
    około, ok, omkring, omtrent, ungefär, runt, umbes, u, ligikaudu, noin, n, timpeall, thart ar, tuairim is,
    kb, körülbelül, mintegy, körül, apie, maždaug, aptuveni, apmēram, apm, ap, madwar, ongeveer, ong, rond, omstreeks,
    zo'n, aproximativ, în jur de, vreo,
    près de, en torno a, intorno a, an die"""
)
# At, on, since, o'clock, and the words for "year" that follow one.
TIME_WORDS = spellings(
    """at, on, the, of, since, from, o'clock, hrs, hours, h, t, local, local time, lt, um, am, den, seit, ab, uhr,
    ortszeit, à, le, depuis, dès, heures, heure locale, a las, a la, las, el, de, del, desde, horas, hora local, hs,
    alle, ore, il, dalle, às, em, dia, om, op, uur, u, sinds, vanaf, kl, klo, klokken, klockan, kello, kell, den, d,
    plkst, pulksten, g, val, o, godz, godzina, godzinie, dnia, r, roku, od, v, ve, hod, hodin, hodín, dne, dňa, ob,
    uri, sati, god, godine, dana, la, ora, orele, din, óra, órakor, kor, án, én, ai, ei, στις, στη, την, ώρα, από,
    в, на, от, ч, часа, г, година, ag, ar, an, a chlog, fil, fi, ta, a, p, päivänä, aasta,
    και, pelas, perc, min, minut, minuten, minutes"""
)
PEOPLE = spellings(
    """people, persons, person, pers, users, user, customers, residents, inhabitants, personen, menschen, nutzer,
    kunden, einwohner, personnes, usagers, utilisateurs, clients, habitants, personas, usuarios, clientes, habitantes,
    άτομα, χρήστες, πελάτες, κάτοικοι, persone, utenti, abitanti, pessoas, utilizadores, mensen, gebruikers, klanten,
    inwoners, personer, brugere, användare, kunder, henkilöä, käyttäjää, inimest, kasutajat, cilvēki, lietotāji,
    žmonių, asmenų, vartotojų, osób, osoby, użytkowników, osob, lidí, uživatelů, osôb, ľudí, osoba, korisnika, oseb,
    uporabnikov, ljudi, fő, ember, felhasználó, persoane, utilizatori, души, потребители, duine, persuna, utent"""
)
ABOVE_SEA_LEVEL = spellings(
    """asl, amsl, msl, above sea level, aod, od, ü NN, über NN, ü NHN, über NHN, NN, NHN, ü M, ü d M, ü A, über Meer,
    über dem Meer, über dem Meeresspiegel, d'altitude, NGF, snm, sobre el nivel del mar, de altitud, de altitude, slm,
    sul livello del mare, NAP, boven NAP, TAW, npm, nad poziomem morza, nm, nad mořem, nad morom, nv, nmv,
    nadmorske visine, öh, över havet, oh, over havet, mpy, py, merenpinnasta, üm, ü mp, vjl, virš jūros lygio, tszf,
    Bf, dM, altitudine, υψόμετρο, нв, надм в, надморска височина"""
)
ARTICLES = spellings(
    "the, la, le, les, l, el, los, las, il, lo, gli, der, die, das, het, o, a, os, as, η, ο, το, οι, an"
)
NONE = spellings(
    """none, no, nil, nothing, keine, keins, nein, entfällt, aucun, aucune, néant, non, sans objet, s/o, ninguno,
    ninguna, nenhum, não, nessuno, geen, nee, nvt, ingen, nej, ei, puudub, nav, nē, nėra, ne, brak, nie, nic, žádné,
    žiadne, nema, ni, nincs, nem, nu, niciuna, καμία, όχι, няма, не, níl, xejn, le"""
)
_UNKNOWN = spellings(
    """not known, not known yet, not yet known, don't know, not stated, no data, tbc, tbd, n/a, n/k, unk, nicht bekannt,
    noch nicht bekannt, keine Angabe, k.A., non connu, pas connu, n/c, nsp, n/d, no se sabe, no sé, sin datos, s/d,
    não se sabe, non noto, non nota, non so, niet bekend, nog niet bekend, ikke kendt, ikke oplyst, ej känt, vet ej,
    ei tiedossa, ei tietoa, pole teada, ei ole teada, nav zināms, nav zināma, brak danych, b/d, nie wiadomo,
    není známo, nie je známe, nije poznato, ni znano, nem ismert, nincs adat, nu se știe, δεν είναι γνωστό,
    не е известно, няма данни, ní fios, mhux magħruf, mhux magħrufa, not available, unknown yet,
    still unknown, noch unbekannt, noch unklar, se desconoce, no disponible, non communiqué, non disponible, nezjištěno,
    nezistené, non disponibile"""
)
# The start of the word for "unknown", which takes different endings.
_UNKNOWN_STEMS = spellings(
    """unknown, unclear, unbekannt, unklar, inconnu, indéterminé, desconocid, desconhecid, sconosciut, ignot, onbekend,
    ukendt, okän, tuntemat, tundmat, teadmata, nezinām, nežinom, nieznan, niewiadom, neznám, neznan, nepoznat,
    ismeretlen, necunoscut, άγνωστ, неизвест, непознат, anaithnid"""
)


def means_unknown(raw: object) -> bool:
    if not isinstance(raw, str) or len(raw) > 40:
        return False
    key = squash(raw)
    if not key:
        return bool(re.fullmatch(r"[-–—?; ]+", printable(raw).strip()))
    if key in _UNKNOWN:
        return True
    if not key.isalpha():
        return False
    # The ending after the stem may have up to three letters.
    shortest_stem = max(len(key) - 3, 1)
    return any(key[:length] in _UNKNOWN_STEMS for length in range(shortest_stem, len(key) + 1))

"""Translations of levels that earlier releases used. Programs may still send them, so they are still understood."""

# By language, then by the level's value.
EARLIER_LABELS: dict[str, dict[str, str]] = {
    "de": {
        "cancel": "Stornomeldung",
        "closed": "Geschlossen",
        "cancelled": "Storniert",
        "threat": "Jede Bedrohung",
    },
    "es": {
        "unclassified": "Sin clasificar",
        "restricted": "Restringido",
        "expected": "En una hora",
        "pending": "En plazo",
    },
    "fr": {
        "unclassified": "Non classifié",
        "restricted": "Restreint",
        "unknown": "Inconnu",
        "highly_confident": "Très sûr",
        "somewhat_confident": "Assez sûr",
        "unsure": "Peu sûr",
        "no_confidence": "Aucune certitude",
        "counted": "Dénombré",
    },
    "el": {
        "unclassified": "Αδιαβάθμητη",
        "restricted": "Περιορισμένης χρήσης",
        "true_incident": "Εκδηλωμένο",
        "immediate": "Άμεσο",
        "expected": "Αναμενόμενο",
        "future": "Μελλοντικό",
        "not_applicable": "Δεν ισχύει",
    },
}

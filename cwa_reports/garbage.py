import gc


def collect_less_often() -> None:
    """Migrations, pages and PDFs create very many objects. With this setting, migrations take a fifth less time."""
    gc.set_threshold(20_000)

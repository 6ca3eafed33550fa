"""Starts Gunicorn for `serve`."""

from gunicorn.app.wsgiapp import WSGIApplication


class Application(WSGIApplication):  # type: ignore[misc]
    def chdir(self) -> None:
        """Does nothing. Gunicorn would put the current folder first on the import path, and run code from it."""


if __name__ == "__main__":
    Application(prog="gunicorn").run()

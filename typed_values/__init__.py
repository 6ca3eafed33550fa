"""Parsers for values as people type and paste them. They are plain functions that need no database."""


class Refused(ValueError):
    """A value that cannot be used. The message is for the person who typed it, and says what to type."""

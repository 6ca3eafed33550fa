"""Shapely, loaded when it is first used. With NumPy it takes 15 MB, and most requests have no polygon."""

from importlib import import_module
from typing import Any

from django.utils.functional import SimpleLazyObject

shapely: Any = SimpleLazyObject(lambda: import_module("shapely"))

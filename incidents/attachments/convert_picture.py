"""A separate program that writes a picture upright and without metadata, with two smaller copies.

Usage: convert_picture.py SOURCE FOLDER. It runs under a memory limit, so that no picture can exhaust the server.
It imports nothing from the project.
"""

import io
import math
import resource
import sys
from contextlib import suppress
from pathlib import Path

import pi_heif
from PIL import Image, ImageCms, ImageOps

MEMORY_LIMIT = 1024 * 1024 * 1024
# The exit statuses, which pictures.py reads.
DAMAGED, TOO_MANY_PIXELS = 3, 4
PIXEL_LIMIT = 70_000_000
SIDE_LIMIT = 16_000
# Larger pictures are reduced to this. An ordinary photo of 12 or 16 megapixels keeps its size.
PIXELS_KEPT = 17_000_000
SMALLER_COPIES = {"print": 1400, "preview": 480}


def main(source: Path, folder: Path) -> int:
    # The limit may be lower already, and macOS does not support it.
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_LIMIT, MEMORY_LIMIT))
    pi_heif.register_heif_opener(thumbnails=False, depth_images=False, aux_images=False, decode_threads=1)
    Image.MAX_IMAGE_PIXELS = None
    try:
        picture = Image.open(source, formats=["JPEG", "PNG", "WEBP", "HEIF"])
        if picture.width * picture.height > PIXEL_LIMIT or max(picture.size) > SIDE_LIMIT:
            return TOO_MANY_PIXELS
        stored_format = picture.format if picture.format in ("PNG", "WEBP") else "JPEG"
        cleaned = _cleaned(picture)
    except MemoryError:
        return TOO_MANY_PIXELS
    # Decoders raise many kinds of exception on a damaged file.
    except Exception:
        return DAMAGED
    try:
        _write_copies(cleaned, stored_format, folder)
    except MemoryError:
        return TOO_MANY_PIXELS
    return 0


def _write_copies(picture: Image.Image, stored_format: str, folder: Path) -> None:
    flat = _on_white(picture)
    if stored_format == "JPEG":
        picture = flat
    picture.save(folder / "file", stored_format, quality=88)
    for name, side in SMALLER_COPIES.items():
        flat.thumbnail((side, side))
        flat.save(folder / name, "JPEG", quality=72)


def _cleaned(picture: Image.Image) -> Image.Image:
    scale = math.sqrt(PIXELS_KEPT / (picture.width * picture.height))
    if scale < 1:
        picture.thumbnail((int(picture.width * scale), int(picture.height * scale)), reducing_gap=1.0)
    picture.load()
    # Damaged metadata is no reason to refuse a picture that can be shown.
    with suppress(ValueError, TypeError, SyntaxError, OSError):
        ImageOps.exif_transpose(picture, in_place=True)
    profile = picture.info.get("icc_profile")
    if picture.mode.startswith("I"):
        picture = picture.point(lambda shade: shade / 256)
    picture = picture.convert("RGBA" if picture.has_transparency_data else "RGB")
    if profile:
        # The colour profile is dropped with the rest, so the colours are first changed to the standard ones.
        with suppress(ImageCms.PyCMSError, OSError):
            own = ImageCms.ImageCmsProfile(io.BytesIO(profile))
            ImageCms.profileToProfile(picture, own, ImageCms.createProfile("sRGB"), inPlace=True)
    picture.info = {}
    return picture


def _on_white(picture: Image.Image) -> Image.Image:
    if picture.mode == "RGB":
        return picture
    flat = Image.new("RGB", picture.size, "white")
    flat.paste(picture, mask=picture)
    return flat


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2])))

"""Other fonts for the letters of a figure that the house font lacks."""

import logging
from contextlib import suppress
from functools import cache

from matplotlib import font_manager
from matplotlib.figure import Figure as Canvas
from matplotlib.text import Text

_HOUSE_FONT = "DejaVu Sans"


def add_fallback_fonts(canvas: Canvas) -> None:
    texts = [text for text in canvas.findobj(Text) if not text.get_text().isascii()]
    letters = {letter for text in texts for letter in text.get_text() if not letter.isspace()}
    house = str(font_manager.findfont(_HOUSE_FONT))
    if lacking := "".join(sorted(letters - _letters_in(house, letters))):
        for text in texts:
            text.set_fontfamily([_HOUSE_FONT, *_families_for(lacking)])


@cache
def _families_for(letters: str) -> list[str]:
    """Matplotlib's list of fonts may be older than a font, so the system is asked too."""
    known = {font.fname for font in font_manager.fontManager.ttflist}
    lacking, families = set(letters), []
    for file in sorted({*known, *font_manager.findSystemFonts()}, key=_regular_first):
        with suppress(OSError, RuntimeError, NotImplementedError):
            name = font_manager.get_font(file).family_name
            if "Last Resort" not in name and (found := _letters_in(file, lacking)):
                font_manager.fontManager.addfont(file)
                families.append(name)
                if not (lacking := lacking - found):
                    return families
    logging.getLogger(__name__).warning(
        f"no installed font has the letters {''.join(sorted(lacking)):.20}, so the figures show "
        "boxes for them; install one that does, such as Noto, and give task=report"
    )
    return families


def _regular_first(file: str) -> tuple[bool, str]:
    return any(word in file.lower() for word in ("bold", "italic", "oblique", "serif")), file


def _letters_in(file: str, letters: set[str]) -> set[str]:
    font = font_manager.get_font(file)
    return {letter for letter in letters if font.get_char_index(ord(letter))}

"""Makes the manual's pictures of results, in docs/_static. `make pictures` runs this.

Each picture is the output of an example on the page that shows it, so the script follows those
pages in an empty folder, as a reader would. The screenshot of a report needs Chromium.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from PIL import Image, ImageChops, ImageOps

DOCS = Path(__file__).resolve().parents[1] / "docs"
BLOCK = re.compile(r"^```(\w*)\n(?:# file: (.+?)\n)?(.*?)^```$", re.MULTILINE | re.DOTALL)
TIMED_FIGURE = re.compile(
    r"<figure>\s*<figcaption>(Convergence|Time to|Performance|The share of|Anytime).*?</figure>",
    re.DOTALL,
)

PAGES = ("reports.md", "layouts.md", "pallets.md", "matching.md")
REPORT = "results/swaps/report.html"
BONDED = "1200x1000x1000_380x290x200_upright_true_centre_tru-e8c10c"
# The name of each picture, the file that an example writes, and the most pixels in its width.
FIGURES = (
    ("own_plots.png", "ste36a.png", 1050),
    ("plant.png", "plant/plant_trips+bays.png", 640),
    ("plant_halls.png", "works/plant_works.png", 1000),
    ("pallet_layer.png", "results/auto/layouts/120x100_26x15.png", 440),
    ("pallet_load.png", "results/load/layouts/1200x800x1200_330x240x180.png", 900),
    ("pallet_interlock.png", f"results/bonded/layouts/{BONDED}.png", 900),
    ("matching.png", "matching.png", 1050),
)
WINDOW = (990, 1275)  # Of each half of the screenshot, in pixels.
SCREENSHOT_WIDTH = 1700
MARGIN = 12
COLOURS = 256


def follow(page: Path, folder: Path) -> None:
    """Writes the page's files, and runs its commands and its Python, which may write files too."""
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    environment = os.environ | {"PATH": path, "MPLBACKEND": "agg"}

    def run(*command: str) -> None:
        subprocess.run(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, check=True)

    program = ""
    for language, name, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        if name:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(text, encoding="utf-8")
        elif language == "sh" and "task=report" not in text:  # That would replace the first report.
            run("bash", "-ec", text)
        elif language == "python":
            program += text  # A block may need the names of those before it.
            run(sys.executable, "-c", program)


def screenshot(html: str, folder: Path) -> Image.Image:
    page, picture = folder / "screenshot.html", folder / "screenshot.png"
    page.write_text(html, encoding="utf-8")
    # Chromium's sandbox refuses to start as root, and the page is our own, with no scripts.
    command = ["chromium", "--headless", "--no-sandbox", "--hide-scrollbars"]
    command += ["--host-resolver-rules=MAP * ~NOTFOUND", f"--user-data-dir={folder / 'chromium'}"]
    command += [f"--window-size={WINDOW[0]},{WINDOW[1]}", f"--screenshot={picture}", page.as_uri()]
    subprocess.run(command, capture_output=True, check=True)
    return ImageOps.expand(Image.open(picture).convert("RGB"), 2, "lightgrey")


def report_picture(folder: Path) -> Image.Image:
    """The top of the report's page, and beside it what follows, without any axis of time."""
    html = (folder / REPORT).read_text(encoding="utf-8")
    html = TIMED_FIGURE.sub("", html)
    rest = html[: html.index("<h1>")] + html[html.index("<figure>\n<figcaption>The distribution") :]
    left, right = screenshot(html, folder), screenshot(rest, folder)
    both = Image.new("RGB", (left.width + 2 * MARGIN + right.width, left.height), "white")
    both.paste(left)
    both.paste(right, (both.width - right.width, 0))
    return both


def save(picture: Image.Image, name: str, width: int) -> None:
    """Trims the white border, and keeps the file small by a palette."""
    ink = ImageChops.invert(picture).getbbox()
    picture = ImageOps.expand(picture.crop(ink), MARGIN, "white")
    picture.thumbnail((width, picture.height), Image.Resampling.LANCZOS)
    path = DOCS / "_static" / name
    picture.quantize(COLOURS, Image.Quantize.MAXCOVERAGE).save(path, optimize=True)
    print(f"{path.relative_to(DOCS.parent)}: {path.stat().st_size / 1000:.0f} kB")


def main() -> None:
    if shutil.which("chromium") is None:
        sys.exit("The screenshot of a report needs Chromium, as a command named chromium.")
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for page in PAGES:
            follow(DOCS / page, folder)
        save(report_picture(folder), "report.png", SCREENSHOT_WIDTH)
        for name, source, width in FIGURES:
            save(Image.open(folder / source).convert("RGB"), name, width)


if __name__ == "__main__":
    main()

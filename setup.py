"""Builds `kernels/*/*.pyx` into `qapbench._kernels`, and maps the configs into the package."""

import os
import re
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.modified import newer_group

KERNELS = Path("kernels")
PRECOMPILED = KERNELS / "common/precompiled.hpp"
INCLUDE = re.compile(r'^#(?:include|define VECTOR_CODE) "(.+)"', re.MULTILINE)
SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")

# QAPBENCH_CHECKED=1 builds with bounds checks, AddressSanitizer and UBSan.
CHECKED = os.environ.get("QAPBENCH_CHECKED") == "1"
BUILD = Path("build/checked" if CHECKED else "build/optimised")
SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
OPTIMISE = ["-O1", "-g1", "-D_GLIBCXX_ASSERTIONS"] if CHECKED else ["-O3", "-g0"]

# Cython writes shortcuts for Python objects into every module, and they are slow to compile. The
# loops here handle no Python objects, so the shortcuts are turned off.
NO_SHORTCUTS = [
    f"-DCYTHON_{name}=0"
    for name in ("FAST_THREAD_STATE", "USE_PYLONG_INTERNALS", "USE_UNICODE_INTERNALS")
]
DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
    "binding": False,
    "optimize.unpack_method_calls": False,
}
# Without fused multiply-adds, a seed gives the same floats on every machine.
FLAGS = [
    "-std=c++17",
    "-ffp-contract=off",
    "-Wno-unused-function",
    *OPTIMISE,
    *SANITIZE,
    *NO_SHORTCUTS,
]


def extension(source: Path) -> Extension:
    """One module for each `.pyx`, with any `NAME_*.cpp` beside it linked in."""
    return Extension(
        f"qapbench._kernels.{source.parent.name}.{source.stem}",
        [str(source), *map(str, sorted(source.parent.glob(f"{source.stem}_*.cpp")))],
        language="c++",
        include_dirs=[str(KERNELS)],
        depends=["setup.py"],
        extra_compile_args=FLAGS,
        extra_link_args=SANITIZE,
    )


def headers_of(source: str) -> Iterator[str]:
    """The headers in `kernels/` that a C++ file includes, directly or through others."""
    for name in INCLUDE.findall(Path(source).read_text(encoding="utf-8")):
        if (header := KERNELS / name).is_file():
            yield str(header)
            yield from headers_of(str(header))


def declarations() -> str:
    """A folder in which Cython finds `kernels/` under the package's name, for `cimport`."""
    link = Path("build/include/qapbench/_kernels")
    link.parent.mkdir(parents=True, exist_ok=True)
    if not link.is_symlink():
        link.symlink_to(os.path.relpath(KERNELS, link.parent))
    return str(link.parents[1])


def show_progress(line: str) -> None:
    """Writes to the terminal itself if there is one, because pip hides a build's output."""
    with suppress(OSError), Path("/dev/tty").open("w") as terminal:
        terminal.write(f"\r{line}\n")
        return
    print(line, file=sys.stderr, flush=True)


class BuildKernels(build_ext):
    """Compiles on all cores, only what has changed, and with the common headers precompiled."""

    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()
        if self.inplace:  # pip would use a new temporary folder each time, and so compile it all.
            self.build_lib = self.build_temp = str(BUILD / sysconfig.get_config_var("SOABI"))

    def build_extensions(self) -> None:
        self.remove_obsolete_modules()
        for module in self.extensions:
            module.depends += [header for file in module.sources for header in headers_of(file)]
        stale = [module for module in self.extensions if self.is_stale(module)]
        if not stale:
            return
        self.started, self.total = count(1), len(stale)
        include = self.precompile_headers()
        for module in stale:
            module.extra_compile_args = [*FLAGS, *include]
        # The modules with most sources take longest, so they go first.
        self.extensions.sort(key=lambda module: -len(module.sources))
        super().build_extensions()

    def build_extension(self, module: Extension) -> None:
        if self.is_stale(module):
            name = module.name.removeprefix("qapbench._kernels.")
            show_progress(f"qapbench: compiling {next(self.started)} of {self.total}: {name}")
            super().build_extension(module)

    def is_stale(self, module: Extension) -> bool:
        built = self.get_ext_fullpath(module.name)
        return self.force or newer_group([*module.sources, *module.depends], built, "newer")

    def remove_obsolete_modules(self) -> None:
        """A module built from a source that has since moved could hide its successor."""
        current = {Path(self.get_ext_filename(module.name)) for module in self.extensions}
        for root in Path(), Path(self.build_lib):
            for built in root.glob(f"qapbench/_kernels/**/*{SUFFIX}"):
                if built.relative_to(root) not in current:
                    built.unlink()

    def precompile_headers(self) -> list[str]:
        """Returns the flags that make the compiler use them, or none if it cannot."""
        header = Path(self.build_temp, PRECOMPILED.name)
        header.parent.mkdir(parents=True, exist_ok=True)
        header.write_bytes(PRECOMPILED.read_bytes())
        includes = [f"-I{folder}" for folder in self.compiler.include_dirs]
        command = [*self.compiler.compiler_so_cxx, *includes, *FLAGS, "-x", "c++-header"]
        failed = subprocess.run([*command, header, "-o", f"{header}.gch"]).returncode
        return [] if failed else ["-include", str(header)]


if __name__ == "__main__":
    if sys.platform == "win32":
        sys.exit("qapbench does not run on Windows itself. Install it in WSL.")
    setup(
        packages=[*find_packages(include=["qapbench*"]), "qapbench.conf", "qapbench.experiments"],
        package_dir={"qapbench.conf": "conf", "qapbench.experiments": "experiments"},
        package_data={"": ["py.typed", "*.pyi", "**/*.csv", "**/*.yaml", "**/*.jinja"]},
        include_package_data=False,
        ext_modules=cythonize(
            [extension(source) for source in sorted(KERNELS.glob("*/*.pyx"))],
            build_dir=str(BUILD),
            include_path=[declarations()],
            compiler_directives=DIRECTIVES,
            nthreads=os.cpu_count() or 0,
        ),
        cmdclass={"build_ext": BuildKernels},
    )

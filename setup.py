"""Builds `kernels/*/*.pyx` into `qapbench._kernels`, and maps the configs into the package."""

import os
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, find_packages, setup

KERNELS = Path("kernels")

# QAPBENCH_CHECKED=1 builds with bounds checks, AddressSanitizer and UBSan.
CHECKED = os.environ.get("QAPBENCH_CHECKED") == "1"
SANITIZE = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"] if CHECKED else []
OPTIMISE = ["-O1", "-g1", "-D_GLIBCXX_ASSERTIONS"] if CHECKED else ["-O3", "-g0"]

DIRECTIVES = {
    "language_level": 3,
    "boundscheck": CHECKED,
    "initializedcheck": CHECKED,
    "wraparound": False,
    "cdivision": True,
    "auto_pickle": False,
}


def extension(source: Path) -> Extension:
    """One module for each `.pyx`, with any `NAME_*.cpp` beside it linked in."""
    return Extension(
        f"qapbench._kernels.{source.parent.name}.{source.stem}",
        [str(source), *map(str, sorted(source.parent.glob(f"{source.stem}_*.cpp")))],
        language="c++",
        include_dirs=[str(KERNELS)],
        depends=[str(header) for header in sorted(KERNELS.glob("*/*.hpp"))],
        # Without fused multiply-adds, a seed gives the same floats on every machine.
        extra_compile_args=["-std=c++17", "-ffp-contract=off", *OPTIMISE, *SANITIZE],
        extra_link_args=SANITIZE,
    )


def declarations() -> str:
    """A folder in which Cython finds `kernels/` under the package's name, for `cimport`."""
    link = Path("build/include/qapbench/_kernels")
    link.parent.mkdir(parents=True, exist_ok=True)
    if not link.is_symlink():
        link.symlink_to(os.path.relpath(KERNELS, link.parent))
    return str(link.parents[1])


if __name__ == "__main__":
    setup(
        packages=[*find_packages(include=["qapbench*"]), "qapbench.conf", "qapbench.experiments"],
        package_dir={"qapbench.conf": "conf", "qapbench.experiments": "experiments"},
        package_data={"": ["py.typed", "*.pyi", "**/*.csv", "**/*.yaml", "**/*.jinja"]},
        include_package_data=False,
        ext_modules=cythonize(
            [extension(source) for source in sorted(KERNELS.glob("*/*.pyx"))],
            build_dir="build/checked" if CHECKED else "build/cython",
            include_path=[declarations()],
            compiler_directives=DIRECTIVES,
        ),
        options={"build_ext": {"parallel": os.cpu_count()}},
    )

"""Builds `kernels/*.pyx` into `qapbench._kernels`, and maps the configs into the package."""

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
        f"qapbench._kernels.{source.stem}",
        [str(source), *map(str, sorted(KERNELS.glob(f"{source.stem}_*.cpp")))],
        language="c++",
        include_dirs=[str(KERNELS)],
        depends=[str(header) for header in sorted(KERNELS.glob("*.hpp"))],
        # Without fused multiply-adds, a seed gives the same floats on every machine.
        extra_compile_args=["-std=c++17", "-ffp-contract=off", *OPTIMISE, *SANITIZE],
        extra_link_args=SANITIZE,
    )


if __name__ == "__main__":
    setup(
        packages=[*find_packages(include=["qapbench*"]), "qapbench.conf", "qapbench.experiments"],
        package_dir={"qapbench.conf": "conf", "qapbench.experiments": "experiments"},
        package_data={"": ["py.typed", "*.pyi", "**/*.csv", "**/*.yaml", "**/*.jinja"]},
        include_package_data=False,
        ext_modules=cythonize(
            [extension(source) for source in sorted(KERNELS.glob("*.pyx"))],
            build_dir="build/checked" if CHECKED else "build/cython",
            compiler_directives=DIRECTIVES,
        ),
        options={"build_ext": {"parallel": os.cpu_count()}},
    )

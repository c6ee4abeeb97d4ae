"""The paths under which public objects were released, for the modules that are now elsewhere.

A pickle names the module of its class, and a plug-in's revision covers the modules of the
functions that it calls. With this table both stay valid wherever the code lives.
"""

RELEASED_PATHS = {
    "qapbench.core.reading": "qapbench.qap.formats.reading",
    "qapbench.qap.analysis.features": "qapbench.qap.features",
    "qapbench.qap.data.instance": "qapbench.qap.instance",
    "qapbench.qap.io.formats": "qapbench.qap.formats",
    "qapbench.qap.io.generation": "qapbench.qap.generation",
    "qapbench.qap.io.load": "qapbench.qap.load",
    "qapbench.qap.search.result": "qapbench.qap.result",
    "qapbench.qap.search.swap_table": "qapbench.qap.swap_table",
    "qapbench.study.read_runs": "qapbench.report.runs",
}

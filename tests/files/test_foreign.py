import gzip
import pickle

import networkx as nx
import pytest

from qapbench.core.errors import InputError
from qapbench.files.foreign import refuse_foreign
from qapbench.qap.io.formats.dat import read_own_dat

GRAPH = nx.DiGraph([("Saw", "Mill", {"weight": 5}), ("Mill", "Pack", {"weight": 2})])
FOREIGN = {
    "Octave": "# Created by Octave 7.3.0\n# name: F\n# type: matrix\n 0 5\n 1 0\n",
    "MiniZinc": "n = 2;\nflow = [|0, 5\n |1, 0|];\n",
    "OPL": "n = 2;\nflow = [[0, 5],\n [1, 0]];\n",
    "AMPL": "param n := 2;\nparam F: 1 2 :=\n1 0 5\n2 1 0;\nparam D: 1 2 :=\n1 0 8\n2 9 0;\n",
    "GAMS": "Set i /1*2/;\nTable f(i,j)\n  1 2\n1   5\n2 1  ;\n",
    "Python source": "flow = [[0, 5], [1, 0]]\n",
    "MATLAB source": "n = 2;\nF = [0 5; 1 0];\n",
    "R source": "flow <- matrix(c(0, 5, 1, 0), 2)\n",
    "GraphML": "\n".join(nx.generate_graphml(GRAPH)),
    "GEXF": "\n".join(nx.generate_gexf(GRAPH)),
    "GML": "\n".join(nx.generate_gml(GRAPH)),
    "Pajek": "\n".join(nx.generate_pajek(GRAPH)),
    "edge list": "\n".join(nx.generate_edgelist(GRAPH)),
    "DOT": "digraph plant {\n a -> b [weight=5];\n}\n",
    "LP format": "Minimize\n obj: 2 x\nSubject To\n c: x >= 1\nEnd\n",
    "MPS": "NAME q\nROWS\n N obj\nCOLUMNS\n x obj 2\nENDATA\n",
    "an XML document": "<?xml version='1.0'?>\n<plant><header/></plant>",
    "web page": "<?xml version='1.0'?>\n<html><body>404</body></html>",
    "pickle": pickle.dumps([[0, 5], [1, 0]]),
    "Parquet": b"PAR1\x15\x04\0",
    "HDF5": b"\x89HDF\r\n\x1a\n\0",
    "RDS": gzip.compress(b"X\n\0\0\0\3\0\4"),
    "SQLite": b"SQLite format 3\0",
}


@pytest.mark.parametrize("name", FOREIGN)
def test_a_foreign_file_is_not_read_and_is_named(tmp_path, name):
    path, content = tmp_path / "plant.dat", FOREIGN[name]
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(InputError):
        read_own_dat(path)
    with pytest.raises(InputError, match=rf"plant\.dat is .*{name}.*; \w+"):
        refuse_foreign(path)


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"n = 2;\nRange = [0, 100]\n2\nFlow =\n0 1\n1\n",
        b"Table f(i,j)\n2\n0 1\n1 x\n",
        b"Set A;Set B;param C\n1;2;\n",
        b"PAR1,PAR2\n<b>,Graph {1}\n",
        b"Minimize the cost\n2\n0 1\n",
        b"PK\x03\x04\nparam n := 2;",
        gzip.compress(b"1 2 3" * 99, mtime=0)[:-9],
    ],
)
def test_a_file_that_is_merely_broken_gets_no_false_cause(tmp_path, content):
    (tmp_path / "a").write_bytes(content)
    refuse_foreign(tmp_path / "a")

"""The corners of the DL, Pajek, GEXF, DIMACS, JSON, MATLAB and xlsx formats."""

import io
import json
import re
import zipfile

import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

import netmoments as nm

PATH = np.array([[0, 1, 0], [0, 0, 1], [0, 0, 0]])
WEB = np.array([[1, 0, 1, 1, 0], [0, 1, 1, 0, 0], [1, 0, 0, 0, 1]])


def read(content, **options):
    content = content if isinstance(content, str | bytes) else json.dumps(content)
    return nm.read_network(io.BytesIO(content.encode() if isinstance(content, str) else content), **options)


def arcs(content, **options):
    """The arcs, written as in 'a>b b>c'."""
    network = read(content, directed=True, **options)
    labels = list(network.labels)
    return " ".join(sorted(f"{labels[a]}>{labels[b]}" for a, b in np.argwhere(network.to_scipy().toarray())))


def gexf(edges, declared="", kind="directed"):
    return (
        f'<gexf><graph defaultedgetype="{kind}"><attributes class="edge">{declared}</attributes>'
        f'<nodes><node id="a"/><node id="b"/><node id="c"/></nodes><edges>{edges}</edges></graph></gexf>'
    )


def edge(source, target, value=None, more=""):
    inner = "" if value is None else f'<attvalues><attvalue for="0" value="{value}"/></attvalues>'
    return f'<edge source="{source}" target="{target}" {more}>{inner}</edge>'


def mat(variables, **options):
    stream = io.BytesIO()
    scipy.io.savemat(stream, variables, **options)
    return stream.getvalue()


RELATIONS = "dl n=3 nm=3 format=el1\nmatrix labels:\np q r\ndata:\n"
PREFIXED = '*Vertices 3\n*Arcs :1 "p"\n1 3\n*Arcs :2 "q r"\n*Arcs\n1: 1 2\n2:2 3\n*Edges :2\n1 2\n'
ZERO_BY_DEFAULT = '<attribute id="0" title="{}" type="float"><default>0</default></attribute>'
AB, BC = {"source": "a", "target": "b"}, {"source": "b", "target": "c"}
KEYED, MAPPED = [{"key": key} for key in "abc"], {key: {} for key in "abc"}


@pytest.mark.parametrize(
    ("content", "member", "expected"),
    [
        (RELATIONS + "1 2\n!\n!\n2 3\n", "q", ""),
        (RELATIONS + "!\n1 2\n!\n2 3\n!\n", "q", "1>2"),
        (RELATIONS + "1 2\n!\n2 3\n!\n", "r", ""),
        ("dl n=2 nm=2\nlevel labels:\np q\ndata:\n0 1 0 0\n!\n0 0 1 0", "q", "2>1"),
        ("dl n=3 format=el1\nlabels:\nformat\ndiagonal\nn\ndata:\n1 2\n2 3", None, "diagonal>n format>diagonal"),
        ('dl n=2\nlabels:\n"data: x","row labels: y"\nformat edgelist\ndata:\n1 2', None, "data: x>row labels: y"),
        ("dl n=2\nlabels:\na b\ndiagonal absent\ndata:\n1\n0", None, "a>b"),
        ("dl n=2 format=el1 labels:\nMat Row\nlabels embedded\ndata:\nRow Mat", None, "Row>Mat"),
        ("dl n=2 labels embedded data:\nOAK oak\noak 1 0\nOAK 0 0", None, "oak>OAK"),
        ("dl n=2 format=el1\nlabels:\noak OAK\nlabels embedded\ndata:\noak OAK", None, "oak>OAK"),
        ("dl n=2\nrow labels:\n1 2\ncolumn labels:\n2 1\ndata:\n1 0\n0 0", None, "1>2"),
        ("dl n=2\nrow labels:\na b\ncol labels:\nB A\ndata:\n1 0\n0 0", None, "a>b"),
        ("dl n=2\nrow labels:\na a\ncol labels:\na a\ndata:\n0 1\n1 0", None, "a>a a>a"),
        ("dl n=3 format=nodelist1 labels embedded\ndata:\na b c\nB C", None, "a>b a>c b>c"),
        (PREFIXED, "p", "1>2 1>3"),
        (PREFIXED, "q r", "1>2 2>1 2>3"),
        (PREFIXED, "2", "1>2 2>1 2>3"),
        ("*Vertices 3\n*Arcslist\n1: 1 2 3\n2: 2 3\n", "1", "1>2 1>3"),
        ('*Vertices 2\n*Matrix :1 "p"\n0 1\n0 0\n*Matrix :2 "q"\n0 0\n1 0\n', "q", "2>1"),
        (gexf(edge("a", "b", 2) + edge("b", "c"), ZERO_BY_DEFAULT.format("weight")), None, "a>b"),
        (gexf(edge("a", "b", 2) + edge("b", "c"), ZERO_BY_DEFAULT.format("value")), None, "a>b"),
        (gexf(edge("a", "b", more='weight="2"') + edge("b", "c"), ZERO_BY_DEFAULT.format("weight")), None, "a>b"),
        (gexf(edge("a", "b", 0), '<attribute id="0" title="value" type="string"/>'), None, "a>b"),
        (gexf(edge("a", "b"), kind="mutual"), None, "a>b b>a"),
        ({"nodes": KEYED, "edges": [AB | {"undirected": True}, BC]}, None, "a>b b>a b>c"),
        ({"graph": {"nodes": MAPPED, "edges": [AB | {"directed": False}, BC]}}, None, "a>b b>a b>c"),
        ({"graph": {"nodes": MAPPED, "edges": [AB | {"metadata": {"weight": 0}}, BC]}}, None, "b>c"),
        ({"graphs": [{"id": "p", "edges": [AB]}, {"id": "q", "edges": [BC]}]}, "q", "b>c"),
        ({"graph": {"edges": [BC]}, "nodes": KEYED, "edges": [AB]}, None, "a>b"),
        ([{"data": {"id": "a"}}, {"data": AB}, {"data": {"id": "b"}}], None, "a>b"),
        ({"nodes": [{"id": key} for key in "123"], "links": [{"source": 1, "target": 2}]}, None, "1>2"),
        ({"nodes": [{"id": key} for key in (7, 8)], "links": [{"source": "7", "target": "8"}]}, None, "7>8"),
        ({"nodes": [{"name": key} for key in "123"], "links": [{"source": 1, "target": 2}]}, None, "2>3"),
        (nx.cytoscape_data(nx.DiGraph([(2, 0), (0, 1)])), None, "0>1 2>0"),
    ],
)
def test_arcs(content, member, expected):
    assert arcs(content, member=member) == expected


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (RELATIONS + "1 2\n2 3\n", {}, "NM=3"),
        ("dl n=2\nlabels:\nAnn Lee, Bo\ndata:\n0 1 1 0", {}, "quotes"),
        ("dl n=2 format=blockmatrix\ndata:\nrows 1", {}, "blockmatrix"),
        ("dl n=2 format=lowerhalf\ndata:\n0 1 0", {"two_mode": True}, "one mode"),
        ("dl n=2 format=lowerhalf\ndata:\n0 1 0", {"directed": True}, "undirected"),
        ("dl nr=2 nc=3\ndata:\n1 2 3 4 5 6", {"two_mode": True}, "no zeros"),
        ("*Vertices 3\n*Matrix\n0 2 3\n2 0 4\n3 4 0", {}, "no zeros"),
        ("*Vertices 2\n*Matrix :1\n0 1 1 0\n*Matrix :2\n0 1 1 0", {"threshold": -1}, "member="),
        ("p cnf 3 2\n1 2 0\n2 3 0\n", {}, "'cnf'"),
        ("p hs 3 2\n1 2\n2 3\n", {}, "hypergraph"),
        ({"graph": {"nodes": MAPPED, "hyperedges": [{"nodes": ["a", "b", "c"]}]}}, {}, "hyperedges"),
        ({"options": {"type": "undirected"}, "nodes": KEYED, "edges": [AB]}, {"directed": True}, "undirected"),
        (mat({"web": WEB, "distance": np.eye(3)}), {"two_mode": True}, "member= from 'web', 'distance'"),
        (mat({"s": {"a": PATH, "b": PATH}}), {}, "member= from 's.a', 's.b'"),
        (mat({"s": {"a": PATH}}), {"member": "b"}, "no variable 'b'"),
        (mat({"mean": PATH, "all": np.dstack([PATH, PATH])}), {}, "member="),
    ],
    ids=lambda value: "mat" if isinstance(value, bytes) else None,
)
def test_refusals(content, options, cause):
    with pytest.raises(ValueError, match=cause):
        read(content, **options)


def test_doubtful_names_give_warnings():
    assert "ignores case" in read("dl n=3 format=el1 labels embedded data:\noak elm\nOAK elm").warnings[0]
    assert "as positions" in read({"nodes": [{"id": 1}, {"id": 2}], "links": [[0, 1]]}).warnings[0]


def test_declared_sides_and_groups():
    assert read("p ocr 3 2 2\n1 4\n2 5\n", two_mode=True).shape == (3, 2)
    nodes = [{"id": "box"}, {"id": "a", "parent": "box"}, {"id": "b"}]
    assert read({"elements": {"nodes": [{"data": node} for node in nodes], "edges": [{"data": AB}]}}).n_nodes == 2


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (mat({"a": PATH * 1.0}, format="4"), {}),
        (mat({"note": "text", "a": scipy.sparse.csc_array(PATH * 1.0)}, format="4"), {}),
        (np.array([1000, 3, 3, 0, 2], ">i4").tobytes() + b"a\0" + PATH.astype(">f8").tobytes(), {}),
        (mat({"s": {"t": {"a": PATH}, "names": np.array(["x", "y", "z"], object), "empty": {}}}), {}),
        (mat({"s": {"a": PATH, "b": np.eye(3)}}), {"member": "s.a"}),
        (mat({"s": {"a": PATH}, "b": np.eye(3)}), {"member": "s"}),
        (mat({"a": PATH, "settings": {"turn": np.eye(2)}}), {}),
        (mat({"Problem": {"Zeros": np.eye(3), "A": scipy.sparse.csc_array(PATH)}}), {"member": "Problem"}),
    ],
    ids=lambda value: "mat",
)
def test_matlab_variables(content, options):
    network = read(content, **options)
    assert (network.n_nodes, network.n_edges) == (3, 2)


def workbook(stored, calculated=True):
    """Three edges, one of whose cells is a formula with this XML in place of its value."""
    book, plain, edited = openpyxl.Workbook(), io.BytesIO(), io.BytesIO()
    for row in (["source", "target", "note"], [1, 2, "x"], [2, 3, "y"], [3, 4, "=A2"]):
        book.active.append(row)
    book.create_sheet("summary").append(["total", "=1+1"])
    book.calculation.fullCalcOnLoad = not calculated
    book.save(plain)
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(edited, "w") as target:
        for name in source.namelist():
            target.writestr(name, re.sub(rb"><f>A2</f>.*?</c>", stored + b"</c>", source.read(name)))
    return edited.getvalue()


def test_formulas_need_stored_values():
    for stored in (b"><f>A2</f><v>0</v>", b' t="str"><f>A2</f><v></v>', b'><f t="shared" si="0"/><v>1</v>'):
        assert read(workbook(stored), columns=(0, 1)).n_edges == 3
    for stored in (b"><f>A2</f><v/>", b"><f>A2</f>", b'><f t="shared" si="0"/>', b"><f>A2</f><v>0</v>"):
        with pytest.raises(ValueError, match="formulas with no stored value"):
            read(workbook(stored, calculated=False))

import gzip
import io
import warnings

import networkx as nx
import pytest
import scipy.io
from hypothesis import given, settings
from hypothesis import strategies as st

import netsway as ns
from support import close, edges_of, graphs, read

SAMPLES = {
    '*Network x\n*Vertices 3\n1 "a b" 0.1\n2 c\n*Arcs\n1 2 2.5 c Red\n*Edgeslist\n2 3\n': {
        ("a b", "c"): 2.5,
        ("c", "3"): 1,
        ("3", "c"): 1,
    },
    "*vertices 2\n*matrix\n0 3\n0 0\n": {(1, 2): 3},
    "%MatrixMarket matrix coordinate real general\n% 3 3 2\n1 2 .5\n3 1 2\n": {
        (1, 2): 0.5,
        (3, 1): 2,
    },
    "%%MatrixMarket matrix array real general\n2 2\n0\n4\n0\n0\n": {(2, 1): 4},
    'Creator "x"\ngraph [ directed 1 node [ id 1 label "A &amp; B" ] node [ id 2 label "é" ]\n'
    "edge [ source 1 target 2 value 2 ] edge [ source 1 target 2 value 3 ] ]": {("A & B", "é"): 5},
    "dl n=3 format=edgelist1\nlabels embedded\ndata:\nann bob 2\nbob cy\n": {
        ("ann", "bob"): 2,
        ("bob", "cy"): 1,
    },
    "DL N = 3, FORMAT = NODELIST1\nLABELS:\na,b,c\nDATA:\n1 2 3\n": {("a", "b"): 1, ("a", "c"): 1},
    "dl n=3 format=lowerhalf diagonal=absent\ndata:\n1\n0 2\n": {(1, 2): 1, (2, 3): 2},
    "dl n=2\nlabels embedded\ndata:\nx y\ny 3 0\nx 0 0\n": {("y", "x"): 3},
    '<graphml><key id="w" for="edge" attr.name="weight"><default>2</default></key>'
    '<graph edgedefault="directed"><node id="a"/><node id="b"/>'
    '<edge source="a" target="b" directed="false"/></graph></graphml>': {("a", "b"): 2},
    '<gexf><graph defaultedgetype="directed"><nodes>'
    '<node id="0" label="x"/><node id="1" label="y"/></nodes>'
    '<edges><edge source="1" target="0" weight="3"/></edges></graph></gexf>': {("y", "x"): 3},
}
TABLES = [
    'from;to;value\n"a";b;1,5\nb;c;2\n\nSource: x\n',
    "Title\n,a,b,Total\na,-,1,1\nb,2,..,2\n",
    "% sym\n1 2\n2 3 4\n",
    "# a b\n" + "1\t2\t3.5\n" * 420,
    "a b {'weight': 2}\n",
    "sep=,\nSource,Target,Type\n1,2,Undirected\n2,3,Directed\n",
]


@pytest.mark.parametrize("content", SAMPLES, ids=lambda content: content[:12])
def test_samples(content):
    for form in (
        content,
        content.replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(content.encode()),
    ):
        assert edges_of(read(form)) == SAMPLES[content]


@pytest.mark.parametrize("write", [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek])
@settings(max_examples=15)
@given(graphs(weights=(0.25, 1, 3e-7)))
def test_what_networkx_writes(write, case):
    write(nx.relabel_nodes(case[0].to_networkx(), "node {}".format), stream := io.BytesIO())
    graph = read(stream.getvalue())
    assert graph.nodes == tuple(f"node {v}" for v in case[0].nodes)
    assert graph.directed == case[0].directed or not graph.edge_count
    close(graph.to_scipy().toarray(), case[1])


@given(graphs(), st.booleans())
def test_what_scipy_writes(case, dense):
    matrix = case[0].to_scipy()
    scipy.io.mmwrite(stream := io.BytesIO(), matrix.toarray() if dense else matrix)
    close(read(stream.getvalue()).to_scipy().toarray(), case[1])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            '<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>'
            '<graphml><graph><node id="&b;"/></graph></graphml>',
            "entities",
        ),
        ('<!DOCTYPE g [<!ENTITY a SYSTEM "file:///no/such/file">]><gexf>&a;</gexf>', "entities"),
        ("*Vertices 2000000000\n", "cannot be right"),
        ("dl n=999999999999\ndata:\n", "cannot be right"),
        ("dl n=90000\ndata:\n1", "should hold"),
        (
            "%%MatrixMarket matrix coordinate real general\n4000000000 4000000000 1\n1 2 3\n",
            "cannot be right",
        ),
        ("%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 3\n", "cut short"),
        ("graph [" + " a [" * 100_000, "cut short"),
        ("graph [ edge [ source 1 target 2 ] ]", "does not declare"),
    ],
    ids=lambda x: x[:12],
)
def test_hostile_and_broken_files(content, message):
    with pytest.raises(ns.InputError, match=message):
        read(content)


PIECES = [
    *(bytes([c]) for c in b' \t\r\n,;"#%*[]<>=-.0129e{}\0\xff'),
    b"nan",
    b"1e999",
    b"9" * 30,
    b"\xef\xbb\xbf",
    b"Total",
    b"source",
    b"\xc2\x85",
    b"\xc2\xb2",
]


@st.composite
def mutations(draw):
    content = bytearray(draw(st.sampled_from([*SAMPLES, *TABLES, ""])).encode())
    for _ in range(draw(st.integers(1, 6))):
        at = draw(st.integers(0, len(content)))
        content[at : at + draw(st.sampled_from([0, 1, 1, 4, 30]))] = b"".join(
            draw(st.lists(st.sampled_from(PIECES), max_size=4))
        )
    return bytes(content)


def graph_or_input_error(content, format=None):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ns.InputWarning)
        try:
            return isinstance(read(content, format=format), ns.Graph)
        except ns.InputError as error:
            return bool(str(error))


@settings(max_examples=10 * settings.default.max_examples)
@given(
    mutations() | st.binary(max_size=60),
    st.sampled_from([None] * 8 + ["matrix", "edges", "mtx", "pajek", "gml", "dl", "gexf", "xlsx"]),
)
def test_any_bytes_give_a_graph_or_an_input_error(content, format):
    assert graph_or_input_error(content, format)

"""GraphML, GEXF, GML, JSON, Pajek and DL, on invented files in the manner of real programs."""

import json

import pytest


def graphml(body, keys='<key id="d0" for="node" attr.name="name"/>'):
    graph = f'<graph edgedefault="undirected">{body}</graph>'
    return f'<?xml version="1.0"?>\n<graphml>{keys}{graph}</graphml>'


def nodes(*names):
    return "".join(f'<node id="n{i}"><data key="d0">{n}</data></node>' for i, n in enumerate(names))


def node_link(nodes, *links):
    return json.dumps({"nodes": nodes, "links": [{"source": u, "target": v} for u, v in links]})


EDGES = '<edge source="n0" target="n1"/><edge source="n1" target="n2"/>'
YED = "".join(
    f'<node id="n{i}"><data key="g"><y:ShapeNode><y:NodeLabel/><y:NodeLabel>\n {name}<y:Model>'
    "\n</y:Model></y:NodeLabel></y:ShapeNode></data></node>"
    for i, name in enumerate("abc")
)
GEXF = (
    '<gexf><graph><attributes class="edge"><attribute id="0" title="Weight"/></attributes><nodes>'
    '<node id="1" label="a"/><node id="2" label="b"/><node id="3" label="c"/></nodes><edges>'
    '<edge source="1" target="2"/><edge source="2" target="3"/>%s</edges></graph></gexf>'
)
GML = 'node [id 1 label "a"] node [id 2 label "b"] node [id 3 label "c"] edge [source 1 target 2]'
VERTICES = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'
DL = "dl n=3 %s\nlabels:\na,b,c\ndata:\n"
NAMED = [{"name": name} for name in "abc"]

PATHS = {
    "graphml, edges first": graphml(EDGES + nodes(*"abc")),
    "graphml, a label for a class": graphml(
        nodes(*"abc").replace("</node>", '<data key="label">Person</data></node>') + EDGES
    ),
    "graphml, weight 0 by default": graphml(
        nodes(*"abc")
        + EDGES.replace("/>", '><data key="w">2</data></edge>')
        + '<edge source="n0" target="n2"/>',
        '<key id="d0" attr.name="name"/><key id="w" attr.name="weight"><default>0</default></key>',
    ),
    "graphml, igraph's ids": graphml(nodes(*"abc") + EDGES, '<key id="d0" attr.name="id"/>'),
    "graphml, a default for the graph": graphml(
        nodes(*"abc") + EDGES,
        '<key id="d0" attr.name="name"/>'
        '<key id="w" for="graph" attr.name="weight"><default>0</default></key>',
    ),
    "graphml, a name by default": graphml(
        nodes(*"ab") + '<node id="n2"/>' + EDGES,
        '<key id="d0" for="node" attr.name="name"><default>c</default></key>',
    ),
    "gexf, weight 0 by default": (GEXF % '<edge source="1" target="3"/>')
    .replace('"Weight"/>', '"Weight"><default>0</default></attribute>')
    .replace('target="2"', 'target="2" weight="1"')
    .replace('source="2"', 'source="2" weight="1"'),
    "gdf": "nodedef>name VARCHAR,label VARCHAR(9),x DOUBLE\n1,'a',0\n2, \"b\" ,1\n3,c\n"
    "edgedef>node1 VARCHAR,node2 VARCHAR,color VARCHAR,weight DOUBLE\n1,2,'1,2,3',1\n2,3\n1,3,,0",
    "gdf, weight 0 by default": "nodedef> name\na\nb\nc\n\n"
    "edgedef> node1,node2,directed BOOLEAN,weight DOUBLE default 0\na,b,true,1\nb,c,,2\na,c",
    "gml, a string that ends in a backslash": f'graph [ path "C:\\" x 1 {GML} '
    'edge [source 2 target 3 path "D:\\" x 1] ]',
    "gml, escaped quotes": f'graph [ x "a \\"b\\" c" {GML} edge [source 2 target 3] ]',
    "gml, an attribute Source": f'graph [ {GML} edge [source 2 target 3 Source "survey"] ]',
    "json, an attribute Source": '[{"source": "a", "target": "b", "Source": "survey"},'
    '{"Source": "b", "Target": "c", "source": "phone"}]',
    "pajek, negative ties in a list": VERTICES + "*Arcslist\n2 -1 3",
    "yed": graphml(YED + EDGES, ""),
    "yed, in a group": graphml(f'<node id="group"><graph>{YED}</graph></node>{EDGES}', ""),
    "gexf": GEXF % '<edge source="1" target="3" weight="0.0"/>',
    "gexf, weight as an attribute": GEXF
    % '<edge source="1" target="3"><attvalues><attvalue for="0" value="0"/></attvalues></edge>',
    "gml, repeated edges": f"graph [ {GML} edge [source 2 target 3] edge [source 3 target 2] ]",
    "gml, igraph": 'Creator "igraph"\nVersion 1\n# a remark\ngraph\n[\n'
    + GML.replace("label", "name")
    + ' edge [source 2 target 3 graphics [ fill "#000" Line [ point [ x 1.5E+2 ] ] ] ] ]',
    "json, positions": node_link(NAMED, (0, 1), (1, 2)),
    "json, positions as text": "// a remark\n" + node_link(NAMED, ("0", 1.0), ("1", 2)),
    "json, names beside ids": node_link([{"id": ord(n), "name": n} for n in "abc"], "ab", "bc"),
    "json, names": node_link(NAMED, "ab", "bc"),
    "json, old networkx": node_link([{"id": name} for name in "abc"], (0, 1), (1, 2)),
    "json, ids that could be positions": node_link(
        [{"id": i, "name": name} for i, name in zip((1, 0, 2), "abc", strict=True)], (1, 0), (0, 2)
    ),
    "json, after a layout": node_link(NAMED, NAMED[:2], NAMED[1:]),
    "json, bare pairs": '[["a", "b"], ["b", "c", 2], ["a", "c", 0]]',
    "json, wrapped": '{"graph": {"nodes": {"a": {}}, "edges": [{"from": "a", "to": "b"},'
    '{"from": "b", "to": "c"}]}}',
    "json, graphology": json.dumps(
        {
            "nodes": [{"key": str(i), "attributes": {"label": n}} for i, n in enumerate("abc")],
            "edges": [{"source": "0", "target": "1"}, {"source": "1", "target": "2"}],
        }
    ),
    "pajek, sections": VERTICES + "*arcs\n1 2 1 c Blue\n1 3 0\n\n% a remark\n*EDGESLIST\n2 1 3\n3",
    "pajek, from 0": '*Vertices 3\n0 "a"\n1 "b"\n2 "c"\n*Edges\n0 1\n1 2',
    "pajek, edges by label": VERTICES + '*Edges\n"a" "b"\nb c',
    "pajek, a project": f"*Network x\n{VERTICES}*Edges\n1 2\n2 3\n*Vector\n*Vertices 3\n1\n1\n2",
    "dl, wrapped": DL % "" + "0 1 0 1\n0 1 0 1\n0",
    "dl, no diagonal": DL % "format=fullmatrix diagonal=absent" + "1 0\n0 1\n0 0",
    "dl, lower half": DL % "format = lowerhalf" + "0\n1 0\n0 1 0",
    "dl, upper half": DL % "format = upperhalf diagonal absent" + "1 0\n1",
    "dl, counted lists": DL % "format=nodelist1b" + "1 2\n2 1 3\n0",
    "dl, labels in any case": DL % "format=edgelist1 labels embedded" + "A,B\nB,C,2\nA,C,0",
    "dl, one line": "DL N = 3, FORMAT = NODELIST1, LABELS EMBEDDED, DATA: b a c",
    "dl, embedded": "dl n=3\nlabels embedded\ndata:\nc b a\na 0 1 0\nb 1 0 1\nc 0 1 0",
    "dl, rows embedded": "dl n=3\nrow labels embedded\ndata:\na 0 1 0\nb 1 0 1\nc 0 1 0",
    "dl, exported": 'DL\nN=3\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\n"a"\n"b"\n"c"\n'
    'COLUMN LABELS:\n"a"\n"b"\n"c"\nLEVEL LABELS:\n"Page 1"\nDATA:\n0 1 0\n1 0 1\n0 1 0\n\x1a',
}


@pytest.mark.parametrize("case", PATHS)
def test_each_is_the_path_a_b_c(read, case):
    network = read(PATHS[case])
    assert (network.edges, network.labels) == ("a-b b-c", ["a", "b", "c"])


@pytest.mark.parametrize(
    ("text", "labels", "notice"),
    [
        (graphml(nodes(*"aab") + EDGES), "n0 n1 n2", "2 of 3 share a name ('a')"),
        (graphml(nodes(*"aabcd") + EDGES), "b c d n0 n1", "share a name ('a') go by their ids"),
        (graphml(nodes("a", "b") + EDGES), "a b n2", "Added 1 node"),
        (f"graph [ {GML} node [ id 4 ] ]", "4 a b c", "have no name"),
        (f'graph [ directed 1 {GML} node [id 4 label "Zo&#235;&amp;"] ]', "Zoë& a b c", "1 arc"),
        ('*Vertices 3\n1 "a"\n2 "a"\n3 "b"\n*Edges\n1 2', "1 2 3", "share a name ('a')"),
        ('*Vertices 3\n1 "a"\n3 "b"\n*Edges\n1 2', "2 a b", "have no name"),
        ('*Vertices 3\n1 "2"\n3 "b"\n*Edges\n1 2', "1 2 3", "All nodes go by their ids"),
        ("*Vertices 3 1\n*Matrix\n1 1", "1 2 3", "two-mode"),
        ("dl nr=1 nc=2 data: 1 1", "col:1 col:2 row:1", "two-mode"),
        ("dl nr=2 nc=2 format=edgelist2 labels embedded data:\na p\nb q", "a b p q", "two-mode"),
        ("dl n=3 format=edgelist1 labels embedded data:\na b", "a b unnamed 1", "1 node that no"),
    ],
)
def test_nodes_are_never_merged_or_lost(read, text, labels, notice):
    network = read(text)
    assert " ".join(network.labels) == labels
    assert notice in network.notices


@pytest.mark.parametrize(
    "text",
    [
        DL % "nm=2\nmatrix labels: work play" + "0 1 0\n0 0 0\n0 0 0\n0 0 0\n0 0 1\n0 0 0",
        DL % "nm=2 format=edgelist1\nlevel labels:\nwork\nplay" + "1 2\n!\n2 3",
        VERTICES + '*Arcs :1 "work"\n1 2\n*Arcs :2 "play"\n2 3',
        VERTICES + '*Arcs :1 "work"\n*Arcs :2 "play"\n*Arcs\n1: 1 2\n2: 2 3',
        '<graphml><graph id="work"><edge source="a" target="b"/></graph>'
        '<graph id="play"><edge source="b" target="c"/></graph></graphml>',
    ],
)
def test_layers_are_chosen_and_never_merged_unasked(read, refusal, text):
    assert "2 layers: 'work', 'play'. Set layer (--layer)" in refusal(text)
    assert [read(text, layer=layer).edges for layer in (1, "play", "all")] == [
        "a-b",
        "b-c",
        "a-b b-c",
    ]


def test_weight_names_an_attribute(read, refusal):
    text = f"graph [ {GML} edge [ source 2 target 3 calls 0 ] edge [ source 1 target 3 value 0 ] ]"
    assert read(text).edges == "a-b b-c"
    assert read(text, weight="calls").edges == "a-b a-c"
    assert read(text, weight="none").edges == "a-b a-c b-c"
    assert "Did you mean 'calls'?" in refusal(text, weight="call")


@pytest.mark.parametrize(
    ("text", "clue"),
    [
        (graphml(nodes(*"abc") + EDGES)[:-30], "cut off or damaged on line 2"),
        (graphml(nodes("a") + nodes("b")), "two different nodes have the id 'n0'"),
        (graphml('<edge source="a"/>'), "lacks a source or a target"),
        (graphml("<hyperedge/>"), "hyperedges"),
        (graphml(nodes(*"ab") + '<edge source="a" target="b"/>'), "ids of the nodes are 'n0'"),
        (graphml(""), "no nodes"),
        (f"graph [ {GML}", "cut off"),
        ("graph [\nnode [ id ]\n]", "line 2"),
        (node_link(NAMED, (1, 3)), "neither all ids of nodes nor all positions"),
        (node_link(NAMED, (0, 1))[:-5], "cut off"),
        ('{"a": 1}', '"links" or "edges"'),
        ('[["\\ud800", "b"]]', "not valid Unicode"),
        (VERTICES + "*Edges\n1 2\n2 4", "line 7 has '4'"),
        (VERTICES + "*Edges\n1", "line 6 has nothing"),
        (VERTICES + "*Egdes\n1 2", "line 5 begins an unknown section"),
        (DL % "" + "0 1 0\n1 0", "should have 9 entries and has 5"),
        (DL % "format=edgelist1" + "1 2\n2 d", "line 6 has 'd'"),
        (DL % "format=edgelist1" + "a b\nb d", "line 6 names 'd'"),
        (DL % "format=blockmatrix" + "1", "cannot be read"),
        ("dl n=2\nlabels:\nAna Lee,Bo\ndata:\n0 1 1 0", "3 labels where its size is 2"),
    ],
)
def test_refusals(refusal, text, clue):
    assert clue in refusal(text)


def test_a_matrix_market_banner_may_have_no_break_spaces(read):
    assert read("%%MatrixMarket matrix\xa0array\xa0real symmetric\n2 2\n0\n1\n0").edges == "1-2"


def test_gdf_names_may_hold_quotes_and_commas(read):
    text = "edgedef>node1,node2\n'O'Hara','Lee, Jr'\nD'Arcy,'O\\'Hara'"
    assert read(text).labels == ["D'Arcy", "Lee, Jr", "O'Hara"]


@pytest.mark.parametrize(
    "body",
    [
        "% 2 4 4\n2 1\n3 2",
        "% 4 4 2\n2 1\n3 2",
        "% 2 4 4\n2 1 5\n3 2 7",
        "% 2 4 4\n4 4 2\n2 1\n3 2",
        "4 4 3\n2 1 1.0D+00\n3 2 2.5d-01\n3 1 0.0D+00",
    ],
)
def test_matrix_market_as_other_programs_write_it(read, body):
    network = read(f"%MatrixMarket matrix coordinate real general\n{body}")
    assert (network.edges, len(network.labels)) == ("1-2 2-3", 4)

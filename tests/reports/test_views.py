"""Breakdowns, formulas, pictures and the report."""

import json
import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import pytest
from generator import generate
from hypothesis import given, settings
from hypothesis import strategies as st

import revc
from revc.reports import breakdown

EXAMPLES = Path(__file__).parents[2] / "examples"
ROUND = ["sha256", "--entry", "round"]
HOSTILE = '=cmd|<script>alert(1)</script>&amp;"$\\x$'


@pytest.mark.parametrize("by", ["line", "procedure"])
def test_the_parts_add_up(command, by):
    answer = json.loads(command("cost", *ROUND, "--measure", "--by", by, "--json")[1])
    assert len(answer["parts"]) >= 3
    assert sum(part["toffoli"] for part in answer["parts"]) == answer["toffoli"] == 281
    assert sum(part["qubits"] for part in answer["peak"]) == answer["qubits"] == 382


@settings(max_examples=60)
@given(st.randoms(use_true_random=False), st.booleans())
def test_no_part_of_any_program_is_negative(generator, measure):
    circuit = revc.compile(generate(generator).source, measure=measure)
    assert all(row["qubits"] > 0 for row in breakdown.at_peak(circuit._emitted))
    assert (
        sum(row["toffoli"] for row in breakdown.by_procedure(circuit._emitted))
        == circuit.cost.toffoli
    )


def test_a_register_that_lends_its_wires_holds_fewer_at_the_peak():
    source = """procedure main(x: u4, a, b, y: u6)
        assert x == 0; y += a * b; x ^= y[0:4] end"""
    rows = breakdown.at_peak(revc.compile(source, measure=True)._emitted)
    assert [row["value"] for row in rows if row["from"] == "input"] == ["a", "b", "y"]
    assert all(row["qubits"] > 0 for row in rows)


def test_a_range_gives_a_table_and_a_formula(command, saved):
    path = saved("procedure p(a, b: uint(n)) a += b end")
    rows = json.loads(command("cost", path, "-D", "n=8..16:4", "--json")[1])
    assert [(row["n"], row["toffoli"]) for row in rows] == [(8, 13), (12, 21), (16, 29)]
    fit = json.loads(command("cost", path, "--formula", "n", "--json")[1])["toffoli"]
    assert (fit["formula"], fit["fitted"], fit["checked"][-1]) == ("2*n - 3", [8, 9], 64)


def test_a_formula_that_only_holds_at_first_is_not_given(command):
    output = command("cost", "karatsuba", "--formula", "n", "-D", "n=8..20")[1]
    assert "no polynomial holds; the measured exponent is" in output.splitlines()[2]


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).findall(".//{*}text")]


@pytest.mark.parametrize(
    ("view", "text"), [("mdd", "d += h"), ("plan", "h += k"), ("circuit", "61 Toffolis")]
)
def test_each_view_as_svg_and_png(command, tmp_path, view, text):
    svg = command("draw", *ROUND, "--view", view)[1]
    assert text in texts(svg)
    assert svg == command("draw", *ROUND, "--view", view)[1]
    assert command("draw", *ROUND, "--view", view, "-o", tmp_path / "it.png")[0] == 0
    assert (tmp_path / "it.png").read_bytes().startswith(b"\x89PNG")


def test_dot_has_solid_mutations_and_dashed_dependencies(command):
    dot = command("draw", *ROUND, "--format", "dot")[1]
    assert (dot.count("style=solid"), dot.count("style=dashed")) == (7, 15)
    assert command("draw", *ROUND, "--format", "dot", "--view", "plan")[0] == 2


def test_a_large_diagram_is_folded_by_procedure(command):
    shown = texts(command("draw", "sha256", "--entry", "rounds")[1])
    assert {"round", "_schedule"} <= set(shown)
    assert len(shown) < 40


def test_a_node_alone_on_its_line_says_what_it_does(command, saved):
    source = """procedure main(a, b, c: u8, d: u4)
      for i in range(7) do a += b * c; b ^= a & c; c += a; a ^= (b | c) + i; b -= c end
      d += a[:4]
    end"""
    boxes = command("draw", saved(source), "--format", "dot")[1]
    assert re.search(r'"line 2\\n\d+ nodes"', boxes)
    assert r'"d += a\nline 3"' in boxes


USERS_SETTINGS = {
    "text.usetex": True,
    "text.parse_math": False,
    "font.family": "serif",
    "font.size": 30,
    "axes.facecolor": "black",
    "axes.grid": True,
    "lines.linewidth": 9,
    "figure.dpi": 300,
    "figure.autolayout": True,
    "savefig.transparent": True,
    "svg.image_inline": False,
}


@pytest.mark.parametrize(
    "words",
    [
        ["draw", "--view", "mdd", "-o", "picture.png"],
        ["draw", "--view", "plan", "-o", "picture.svg"],
        ["draw", "--view", "circuit", "-o", "picture.svg"],
        ["pareto", "-o", "picture.svg"],
        ["pareto", "--objective", "depth", "-o", "picture.svg"],
    ],
    ids=" ".join,
)
def test_pictures_ignore_the_users_settings_and_leave_them(command, saved, tmp_path, words):
    verb, *options, name = words
    source, picture = saved("procedure main(a, b: u2) a += b end"), tmp_path / name

    def drawn():
        assert command(verb, source, *options, picture)[0] == 0
        return picture.read_bytes()

    usual = drawn()
    with matplotlib.rc_context(USERS_SETTINGS):
        assert drawn() == usual
        assert matplotlib.rcParams["text.usetex"]


def test_ghosts_are_grey(command):
    arguments = [EXAMPLES / "chain.rev", "-D", "steps=8", "--measure", "--qubits", 64]
    assert "ghost" in texts(command("draw", *arguments, "--view", "plan")[1])


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.text, self.links = set(), "", []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]

    def handle_data(self, data):
        self.text += data


def test_the_report_is_self_contained_and_keeps_comments_as_text(command, saved):
    path = saved(f"procedure p(a, b: u3) // {HOSTILE}\n  a += b & (b >> 1)\nend", "a<b>.rev")
    page = Page(command("report", path, "--measure", "--points", 3)[1])
    assert "svg" in page.tags
    assert page.tags.isdisjoint({"script", "b"})
    assert HOSTILE in page.text
    assert all(link.startswith(("#", "data:")) for link in page.links)


def test_names_stay_text_in_svg_dot_and_csv(command, saved):
    name = '<i>"$\\x$'
    path = saved(f".inputs {name} b\n.outputs y\n.names {name} b y\n11 1\n", "=odd.blif")
    assert name in texts(command("draw", path)[1])
    assert 'label="<i>\\"$\\\\x$"' in command("draw", path, "--format", "dot")[1]
    netlist = saved("INPUT(a)\nINPUT(b)\nOUTPUT(@y)\n@y = AND(a, b)\n", "it.bench")
    assert command("cost", netlist, "--by", "line", "--csv")[1].endswith(',1,"\'@y = AND(a, b)"\n')


def test_a_notebook_shows_costs_and_a_small_picture():
    small, large = (
        revc.compile("adders", entry="add", defines={"n": n})._repr_html_() for n in (2, 64)
    )
    assert "toffoli" in Page(small).text
    assert ("<svg" in small, "<svg" in large) == (True, False)

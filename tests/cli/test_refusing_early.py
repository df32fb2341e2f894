"""What cannot succeed is refused before the long work."""

import os

import pytest

import revc
from revc import lanes
from revc.elaborate.state.network import Effort
from revc.simulation import spread

ADD = "procedure add(a, b: u4) a += b end"


def never(*_, **__):
    raise AssertionError("the work has begun")


@pytest.mark.parametrize("verb", ["compile", "draw", "pareto", "report"])
@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("no/such/folder.svg", "No such file"),
        ("folder.svg", "Is a directory"),
        ("program.rev/below.svg", "Not a directory"),
        ("dangling.svg", "No such file"),
        ("n" * 300 + ".svg", "too long"),
        ("closed/out.svg", "Permission denied"),
    ],
)
def test_an_output_that_cannot_be_written(command, saved, tmp_path, monkeypatch, verb, name, cause):
    if "closed" in name and os.geteuid() == 0:
        pytest.skip("the superuser may write anywhere")
    (tmp_path / "folder.svg").mkdir()
    (tmp_path / "closed").mkdir(0o555)
    (tmp_path / "dangling.svg").symlink_to("no/where")
    monkeypatch.setattr("revc.cli.options.load_program", never)
    status, _, message = command(verb, saved(ADD), "-o", tmp_path / name)
    assert status == 1
    assert "cannot write" in message
    assert cause in message


@pytest.mark.parametrize(
    "body",
    [
        "apply h(x)",
        "if c then apply h(x) fi",
        "for i in range(32) do apply h(x[i]); c ^= x[i] end",
    ],
)
def test_too_wide_a_superposition(monkeypatch, body):
    circuit = revc.compile(f"procedure p(x: u32, c: bit) {body} end")
    monkeypatch.setattr(lanes.Lanes, "split", never)
    with pytest.raises(revc.RevcError, match="over 8,388,608 amplitudes"):
        circuit.run(c=1)
    if "if" not in body:
        with pytest.raises(revc.RevcError, match="over 8,388,608 amplitudes"):
            circuit.verify()


@pytest.mark.parametrize(
    "body",
    [
        "if c then apply h(x) fi",
        "for i in range(32) do apply h(x[i]); apply z(x[i]); apply h(x[i]) end",
    ],
)
def test_many_h_gates_need_not_make_it_wide(body):
    assert revc.compile(f"procedure p(x: u32, c: bit) {body} end").run()["c"] == 0


def test_the_interpreter_keeps_to_the_limit_too(monkeypatch):
    circuit = revc.compile("procedure p(x: u5) apply h(x) end")
    monkeypatch.setattr(lanes, "MOST_LANES", 32)
    monkeypatch.setattr(spread, "MOST_LANES", 32)
    assert len(circuit.evolve([({}, 1)])) == 32
    monkeypatch.setattr("revc.checks.running.simulate", never)
    with pytest.raises(revc.RevcError, match="over 32 amplitudes"):
        circuit.evolve([({"x": 0}, 0.6), ({"x": 1}, 0.8)])


def nest(body, *ranges):
    heads = "".join(f"for {v} in range({r}) do " for v, r in zip("ijklmn", ranges, strict=False))
    return f"procedure p(x, y: u32, a: u4[1000]) {heads}{body}{' end' * len(ranges)} end"


@pytest.mark.parametrize(
    "source",
    [
        nest("x += i + j; y ^= x", 5000, 5000),
        nest("x += i * j; y ^= x", 2000, 2000),
        nest("x += i + j + k", 200, 200, 200),
        nest("x += i + j", 5000, "i"),
        nest("x += a[i] * j + i * k", "len(a)", "len(a)", 7),
        nest("x += i + j + k + l + m + n", *[20] * 6),
    ],
)
def test_a_nest_past_the_size_limit(monkeypatch, source):
    spend = Effort.spend

    def sparingly(effort, steps=1):
        spend(effort, steps)
        assert effort.steps < 20_000

    monkeypatch.setattr(Effort, "spend", sparingly)
    with pytest.raises(revc.RevcError, match="the size limit is 2,000,000"):
        revc.compile(source)


@pytest.mark.parametrize(
    "source",
    [
        nest("x += y; y ^= x", 10**6, 10**6),
        nest("x += y + i; y ^= x", 20, 10**6),
        nest("a[i] += j", 100, 100),
        nest("x += i + j", 60, "i == 30 ? 400 : 1"),
    ],
)
def test_a_nest_that_stays_within_it(source):
    assert revc.compile(source, limits={"size": 5000}).cost.toffoli

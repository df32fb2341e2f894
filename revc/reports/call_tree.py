"""Whose the Toffolis are, through inlined calls and through those that have their own circuits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from revc.circuit.block import Block, Use
from revc.circuit.nesting import counted, inner_blocks
from revc.errors import Source
from revc.mdd.diagram import Origin
from revc.mdd.operations import claimed_call
from revc.synthesis.emitted import Emitted

Path = tuple[str, ...]
"""Routines that call each other, outermost first."""
MOST_PATHS = 500
"""Beyond this the deepest calls count towards their callers, as a tree can grow exponentially."""


@dataclass
class Shares:
    """Toffolis by line, by routine and by path. Each of the three adds up to the total."""

    lines: Counter[tuple[Source, int] | None] = field(default_factory=Counter)
    own: Counter[str] = field(default_factory=Counter)
    paths: Counter[Path] = field(default_factory=Counter)
    with_calls: Counter[str] = field(default_factory=Counter)
    runs: Counter[Path] = field(default_factory=Counter)
    """How often a routine's own circuit is run. An inlined call has none."""

    def add_move(self, origin: Origin, path: Path, toffoli: int) -> None:
        self.lines[(origin.span.source, origin.span.line) if origin.span else None] += toffoli
        self.own[_procedure(path[-1])] += toffoli
        self.paths[path] += toffoli
        self.with_calls.update(dict.fromkeys(map(_procedure, path), toffoli))

    def add_call(self, path: Path, inner: Shares, times: int) -> None:
        """`path` ends with the routine that is called."""
        callers = set(map(_procedure, path))
        self.lines.update({line: n * times for line, n in inner.lines.items()})
        self.own.update({name: n * times for name, n in inner.own.items()})
        self.with_calls.update(
            {name: n * times for name, n in inner.with_calls.items() if name not in callers}
        )
        self.with_calls.update(dict.fromkeys(callers, inner.own.total() * times))
        self.runs[path] += times
        for ours, theirs in (self.paths, inner.paths), (self.runs, inner.runs):
            for further, count in theirs.items():
                ours[path + further[1:]] += count * times

    def prune(self) -> None:
        while len(self.paths) > MOST_PATHS and (depth := max(map(len, self.paths))) > 2:
            for path in [path for path in self.paths if len(path) == depth]:
                self.paths[path[:-1]] += self.paths.pop(path)
            self.runs = Counter({path: n for path, n in self.runs.items() if len(path) < depth})


def _procedure(name: str) -> str:
    """A loop's routine is named after the procedure that it is in."""
    return name.partition(",")[0]


def shares_of(emitted: Emitted) -> Shares:
    return _Accounts().shares(emitted, "(netlist)")


class _Accounts:
    def __init__(self) -> None:
        self._shares: dict[int, Shares] = {}
        self._calls: dict[Block, Counter[Block]] = {}

    def shares(self, emitted: Emitted, name: str) -> Shares:
        if id(emitted) in self._shares:
            return self._shares[id(emitted)]
        shares = self._shares[id(emitted)] = Shares()
        for (path, origin), (toffoli, calls) in self._moves(emitted, name).items():
            for block, uses in calls.items():
                call = claimed_call(block.claim)
                assert call and isinstance(block.callee, Emitted)
                inner, times = self.shares(block.callee, call.routine.name), uses * call.times
                shares.add_call((*path, call.routine.name), inner, times)
                toffoli -= inner.own.total() * times
            shares.add_move(origin, path, toffoli)
        shares.prune()
        return shares

    def _moves(
        self, emitted: Emitted, name: str
    ) -> dict[tuple[Path, Origin], tuple[int, Counter[Block]]]:
        """The Toffolis and the calls of all moves from each place in the source."""
        found: dict[tuple[Path, Origin], tuple[int, Counter[Block]]] = {}
        for event, origin, items in emitted.moves(emitted.layout.top.block.items()):
            if event:
                key = origin.calls or (name,), origin
                toffoli, calls = found.get(key) or (0, Counter())
                for use in (item for item in items if isinstance(item, Use)):
                    calls.update(self._calls_in(counted(use.block)))
                found[key] = toffoli + event.toffoli, calls
        return found

    def _calls_in(self, block: Block) -> Counter[Block]:
        if block not in self._calls:
            calls = self._calls[block] = Counter([block] if block.callee else [])
            for inner in [] if block.callee else inner_blocks(block):
                calls.update(self._calls_in(inner))
        return self._calls[block]


def branches(shares: Shares) -> Iterator[tuple[Path, int]]:
    """Each path and its Toffolis with those of its calls: callers first, then the dearest call."""
    whole: Counter[Path] = Counter()
    for path, toffoli in shares.paths.items():
        whole.update({path[:end]: toffoli for end in range(1, len(path) + 1)})

    def place(path: Path) -> list[tuple[int, str]]:
        return [(-whole[path[:end]], name) for end, name in enumerate(path, 1)]

    return ((path, whole[path]) for path in sorted(whole, key=place))

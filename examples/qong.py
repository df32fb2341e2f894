"""QONG in a terminal, with every step run through the compiled 20-qubit circuit.

python examples/qong.py                 # against the machine: arrow keys, q to quit
python examples/qong.py --players 2     # the left player has w and s
python examples/qong.py --steps 200     # the game plays itself, and prints the score
"""

import argparse
import curses
import math
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field

import revc

WIDTH, HEIGHT, GAP, PADDLE = 32, 7, 1, 2
OBSTACLES = [[9, 4, 0, 1], [13, 2, 1, 0], [18, 4, 0, 0], [22, 2, 1, 1]]
FIELD = {"WIDTH": WIDTH, "HEIGHT": HEIGHT, "GAP": GAP, "PADDLE": PADDLE, "OBSTACLES": OBSTACLES}
BOARD = ("x", "y", "left", "right", "r", "d")
SIDES = ("left", "right")
SHADES = "░▒▓█"
KEYS = {
    curses.KEY_UP: ("right", -1),
    curses.KEY_DOWN: ("right", 1),
    ord("w"): ("left", -1),
    ord("s"): ("left", 1),
}

World = tuple[int, ...]


@dataclass
class Game:
    circuit: revc.Circuit
    worlds: dict[World, complex] = field(default_factory=lambda: {(WIDTH // 2, 3, 2, 2, 0, 1): 1})
    """The worlds still in play, scaled to a total probability of 1."""
    in_play: float = 1
    lost: Counter[str] = field(default_factory=Counter)
    """The probability, out of the whole game, that each side has lost."""
    shares: Counter[str] = field(default_factory=Counter)
    """Each loss as a share of what was still in play at the time, added up."""
    steps: int = 0

    def step(self, joysticks: dict[str, int]) -> None:
        pressed = {
            f"{side}_{'down' if way > 0 else 'up'}": 1 for side, way in joysticks.items() if way
        }
        state = [(dict(zip(BOARD, w, strict=True)) | pressed, a) for w, a in self.worlds.items()]
        # The joysticks are set afresh each step, so what the circuit left on them is dropped.
        worlds: dict[World, complex] = defaultdict(complex)
        for values, amplitude in self.circuit.evolve(state):
            worlds[tuple(values[name] for name in BOARD)] += amplitude
        total = sum(abs(amplitude) ** 2 for amplitude in worlds.values())
        for side, wall in zip(SIDES, (0, WIDTH - 1), strict=True):
            share = sum(abs(worlds.pop(w)) ** 2 for w in list(worlds) if w[0] == wall) / (
                total or 1
            )
            self.lost[side] += share * self.in_play
            self.shares[side] += share
        left = sum(abs(amplitude) ** 2 for amplitude in worlds.values())
        self.in_play *= left / (total or 1)
        self.worlds = {w: a / math.sqrt(left) for w, a in worlds.items() if abs(a) > 1e-6}
        self.steps += 1

    def follow_the_ball(self) -> int:
        """What a player of the right paddle would do, going by the likeliest world."""
        _, y, _, right, _, _ = max(self.worlds, key=lambda world: abs(self.worlds[world]))
        return (y > right + PADDLE // 2) - (y < right + PADDLE // 2)

    def picture(self) -> list[str]:
        balls, paddles = Counter(), Counter()
        for (x, y, left, right, _, _), amplitude in self.worlds.items():
            balls[x, y] += abs(amplitude) ** 2
            for column, top in ((GAP, left), (WIDTH - 1 - GAP, right)):
                paddles.update({(column, top + i): abs(amplitude) ** 2 for i in range(PADDLE)})
        cells = {(x, y): "HY"[gate] + "↔↕"[axis] for x, y, gate, axis in OBSTACLES}
        cells |= {
            cell: f"{shade(chance)} " if cell[0] == GAP else f" {shade(chance)}"
            for cell, chance in paddles.items()
        }
        cells |= {cell: shade(chance) * 2 for cell, chance in balls.items()}
        rows = [
            "│" + "".join(cells.get((x, y), "  ") for x in range(WIDTH)) + "│"
            for y in range(HEIGHT)
        ]
        scores = [
            f"{side} has lost {self.lost[side]:.1%} of the game (shares: {self.shares[side]:.2f})"
            for side in SIDES
        ]
        status = f"step {self.steps}: {len(self.worlds)} worlds, {self.in_play:.1%} in play"
        return [f"┌{'──' * WIDTH}┐", *rows, f"└{'──' * WIDTH}┘", status, *scores]


def shade(probability: float) -> str:
    return SHADES[min(len(SHADES) - 1, int(math.sqrt(probability) * len(SHADES)))]


def play(screen: curses.window, game: Game, players: int, rate: float) -> None:
    screen.nodelay(True)
    started = time.monotonic()
    while game.worlds:
        keys = list(iter(screen.getch, -1))
        if ord("q") in keys:
            return
        joysticks = dict(KEYS[key] for key in keys if key in KEYS)
        game.step({side: way for side, way in joysticks.items() if players == 2 or side == "right"})
        time.sleep(max(0, started + game.steps / rate - time.monotonic()))
        speed = game.steps / (time.monotonic() - started)
        height, width = screen.getmaxyx()
        screen.erase()
        for row, line in enumerate(
            [*game.picture(), f"{speed:.1f} steps a second; q quits"][:height]
        ):
            screen.addnstr(row, 0, line, width - 1)
        screen.refresh()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--players", type=int, choices=(1, 2), default=1)
    parser.add_argument("--steps", type=int, help="play by itself for so many steps")
    parser.add_argument("--rate", type=float, default=10, help="steps a second")
    arguments = parser.parse_args()
    entry = "step" if arguments.players == 2 and arguments.steps is None else "step_ai"
    game = Game(revc.compile("qong", entry=entry, defines=FIELD, qubits="min"))
    if arguments.steps is None:
        curses.wrapper(play, game, arguments.players, arguments.rate)
    else:
        while game.worlds and game.steps < arguments.steps:
            game.step({"right": game.follow_the_ball()})
    print("\n".join(game.picture()))


if __name__ == "__main__":
    main()

import random
import subprocess
import sys
from pathlib import Path

import pytest
from judging import assert_right_in_cirq

import revc

NAMES = ["x", "y", "left", "right", "r", "d", "left_down", "left_up", "right_down", "right_up"]
OBSTACLES = {(9, 4): ("H", "d"), (13, 2): ("Y", "r"), (18, 4): ("H", "r"), (22, 2): ("Y", "d")}


def by_the_rules(start, machine_plays):
    """One step of the paper's figure 3, written out as the game's rules."""
    worlds = [(start, 1)]
    if obstacle := OBSTACLES.get((start["x"], start["y"])):
        gate, axis = obstacle
        turned = (-1) ** start[axis] * (1j if gate == "Y" else 1)
        worlds = [(start | {axis: 0}, 0.5**0.5), (start | {axis: 1}, turned * 0.5**0.5)]
    return {
        tuple(moved(dict(world), machine_plays).values()): amplitude for world, amplitude in worlds
    }


def moved(s, machine_plays):
    for side, column in (("left", 2), ("right", 29)):
        s["r"] ^= s["x"] == column and s[side] <= s["y"] < s[side] + 2
    s["x"] = (s["x"] + 2 * s["r"] - 1) % 32
    s["d"] ^= s["y"] in (0, 6)
    s["y"] = (s["y"] + 2 * s["d"] - 1) % 8
    if machine_plays:
        s["left_up"] ^= s["y"] < s["left"] + 1
        s["left_down"] ^= s["y"] > s["left"] + 1
    for side in ("left", "right"):
        paddle, down, up = s[side], s[f"{side}_down"], s[f"{side}_up"]
        if (down and paddle == 5) or (up and paddle == 0):
            s[f"{side}_down"], s[f"{side}_up"] = 1, 0
        elif down or up:
            s[side], s[f"{side}_up"] = paddle + down - up, 1
    return s


@pytest.mark.parametrize("entry", ["step", "step_ai"])
def test_twenty_qubits_follow_the_rules(entry):
    circuit = revc.compile("qong", entry=entry, qubits=20)
    assert circuit.cost.qubits == 20
    assert list(circuit.registers) == NAMES
    pick = random.Random(entry).choice
    sticks = [(0, 0), (0, 1), (1, 0)]
    for _ in range(150):
        ball = pick([*OBSTACLES, *((pick([2, 29, 2, 29, 7]), y) for y in range(7))])
        left = (0, 0) if entry == "step_ai" else pick(sticks)
        values = (
            *ball,
            pick(range(6)),
            pick(range(6)),
            pick((0, 1)),
            pick((0, 1)),
            *left,
            *pick(sticks),
        )
        start = dict(zip(NAMES, values, strict=True))
        result = {
            tuple(state.values()): amplitude for state, amplitude in circuit.evolve([(start, 1)])
        }
        assert result == pytest.approx(by_the_rules(start, entry == "step_ai"))


def test_a_small_field_in_cirq():
    field = {
        "WIDTH": 4,
        "HEIGHT": 4,
        "GAP": 0,
        "PADDLE": 2,
        "OBSTACLES": [[1, 1, 0, 1], [2, 3, 1, 0]],
    }
    circuit = revc.compile("qong", entry="step_ai", defines=field, qubits="min")
    assert circuit.cost.qubits == 14
    assert_right_in_cirq(circuit)


def test_the_game_plays_itself():
    game = Path(__file__).parents[2] / "examples" / "qong.py"
    shown = subprocess.run(
        [sys.executable, "-X", "utf8", game, "--steps", "30"], capture_output=True, check=True
    )
    assert "step 30: " in shown.stdout.decode()
    assert "left has lost 0.0%" in shown.stdout.decode()

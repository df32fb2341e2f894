"""The thresholds of the search, each with what it trades.

None makes a looser request try less. That is what keeps it from being dearer.
"""

STEPS = 300_000
"""Counted work of one strategy, over all the games of the entry routine. More finds cheaper plans."""
CALLEE_EFFORT = 0.125
"""The share of that which a called routine gets. A program may have dozens."""
LEAST_EFFORT = 1 / 150
"""The share of the steps that even the smallest part of a routine gets."""
EXHAUSTIVE_BONUS = 4
"""Exhaustive search gets so many times the steps, since a game that it solves needs no others."""
PLANNER_EFFORT = 0.12
"""Of one annealing, SAT or exhaustive search, against a game that `pebble` plays on its own."""
MOST_SWEPT = 96
"""Pebble counts that a quick strategy tries. More leave smaller gaps between the plans."""
SLOW_SWEPT = 3
"""The same for annealing and SAT."""
PLACES_ANNEALED = (0.25, -0.15, 0.1, 0.4)
"""Where the best plans are annealed further: from 0, the leanest, to 1, on a logarithmic scale."""
NEAR_GOAL = 0.05
"""Annealing presses for this share fewer pebbles at a time. A far goal is pressed less hard."""
WORDS_DISCOUNT = 16
"""Annealing from scratch suits single bits, and gets up to this much less effort on words."""
FULL_GAME = 150
"""Nodes. Annealing a smaller game for as long gains nothing, so its effort falls with the square."""
LARGEST_FOR_SAT = 40
"""Nodes. On a larger game annealing does better, and `auto` leaves SAT out."""

HUGE_DIAGRAM = 50_000
"""Nodes. With no budget a larger diagram is compiled as it is, which saves memory."""
MODEST_DIAGRAM = 5000
"""With no budget a diagram of more nodes is not tried in place, nor ever one of more bits as tables."""
SMALL_MOVE, MOST_REBUILT = 32, 10_000
"""Wires, and gates times ancillas. Such a move is built for every room, as less may be cheaper."""
SHALLOW_MOVE = 5
"""Operations. Folded temporaries with little room take exponentially long to construct."""
LARGE_BLOCK, WIDE_NODE = 20_000, 500
"""Gates, and bits read. Squeezing a larger node to its last qubit takes too long."""

SMALL_CIRCUIT = 500
"""Toffolis. For depth, a circuit with no more is also written for smaller budgets."""
ROOM_BITS = 4
"""Significant bits of the ancillas that such a circuit is written for. More waste fewer qubits."""
HOPELESS_DEPTH = 1.5
"""Times the depth that is wanted. Budgets smaller than one that is so deep are not tried."""
PLANS_SLOWED = 2
"""The fastest so many are also written at slower paces, which take fewer Toffolis."""
PACE_STEPS = (0.5, 0.25)
"""How much slower each pace is than the last, for a large circuit and for a small one."""
MOST_SPREAD = 10**9
"""Toffolis. A larger circuit is a chain of wide calls, which spare qubits do not overlap."""

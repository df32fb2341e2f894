"""The thresholds of the search, each with what it trades.

None is compared with a budget, a bound on the depth or the clock. That is what keeps a looser
request from being dearer.
"""

STEPS = 300_000
"""Counted work of one strategy, over all the games of the entry routine. More finds cheaper plans."""
CALLEE_EFFORT = 0.125
"""The share of that which a called routine gets. A program may have dozens."""
PLANNER_EFFORT = 0.12
"""Of one annealing, SAT or exhaustive search, against a game that `pebble` plays on its own."""
MOST_SWEPT = 96
"""Pebble counts that a quick strategy tries. More leave smaller gaps between the plans."""
SLOW_SWEPT = 3
"""The same for annealing and SAT."""
PLACES_ANNEALED = (0.25, -0.15, 0.1, 0.4, -0.3, 0, 0.6)
"""Where the best plans are annealed further: from 0, the leanest, to 1, on a logarithmic scale."""
FULL_GAME = 150
"""Nodes. Annealing a smaller game for as long gains nothing, so its effort falls with the square."""
LARGEST_FOR_SAT = 40
"""Nodes. On a larger game annealing does better, and `auto` leaves SAT out."""

HUGE_DIAGRAM = 50_000
"""Nodes. With no budget a larger diagram is compiled as it is, which saves memory."""
MODEST_DIAGRAM = 5000
"""Nodes. With no budget a larger diagram is not tried in place, which is slow to find."""
SMALL_MOVE = 32
"""Wires. A move on no more is built for every number of ancillas, since fewer may be cheaper."""
SHALLOW_MOVE = 5
"""Operations. Folded temporaries with little room take exponentially long to construct."""
LARGE_BLOCK = 20_000
"""Gates. Squeezing a larger node to its last qubit takes too long."""

SMALL_CIRCUIT = 500
"""Toffolis. For depth, a circuit with no more is also written for smaller budgets."""
MOST_SPREAD = 10**9
"""Toffolis. A larger circuit is a chain of wide calls, which spare qubits do not overlap."""

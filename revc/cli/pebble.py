"""Play the pebble game on a netlist's own gates."""

import argparse
import json

from revc.cli import options
from revc.cli.resources import resources_for
from revc.errors import UsageError
from revc.frontends.netlist.lowering import to_graph
from revc.loading.hardware import read_gates
from revc.loading.sources import NETLISTS, VERILOG, locate
from revc.planning.game.rules import Game, Step
from revc.planning.meter import Stop
from revc.planning.planners.catalogue import does_not_fit, first_plan, play
from revc.planning.search import Search

MOVES = {
    Step.PLACE: "pebble",
    Step.REMOVE: "unpebble",
    Step.GHOST: "ghost",
    Step.UNGHOST: "unghost",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="NETLIST")
    add(
        "--game",
        choices=("reversible", "spooky"),
        help="default: reversible, unless ghosts are asked for",
    )
    add(
        "--pebbles",
        type=options.positive,
        metavar="P",
        help="the fewest moves within P (default: the fewest pebbles)",
    )
    add(
        "--ghosts",
        type=lambda text: 0 if text == "0" else options.positive(text),
        metavar="S",
        help="at most S ghosts at once",
    )
    add("--json", action="store_true", help="print JSON, with the moves")
    options.add_search(parser)


def run(arguments: argparse.Namespace) -> None:
    wants_ghosts = bool(arguments.ghosts) or arguments.planner == "spooky"
    if wants_ghosts and arguments.game == "reversible":
        raise UsageError("the reversible game has no ghosts", hint="use `--game spooky`")
    with resources_for(arguments) as resources:
        path = locate(arguments.file)
        kinds = (*NETLISTS, *VERILOG)
        if path.suffix.lower() not in kinds:
            hint = f"give a netlist ({', '.join(kinds)}), or use `revc pareto` for a program"
            raise UsageError(f"{arguments.file} is not a netlist", hint=hint)
        names, needs, roots = to_graph(read_gates(path, options.limits(arguments)))
        ghosts = len(names) * (wants_ghosts or arguments.game == "spooky")
        ghosts = ghosts if arguments.ghosts is None else arguments.ghosts
        search = Search(Game.on_graph(needs, roots), arguments.pebbles, ghosts, resources)
        search.on_gain = lambda score: resources.meter.report(
            f"{score.peak:,} pebbles, {score.moves:,} moves"
        )
        first_plan(search, arguments.planner)
        play(search, arguments.planner)
        if arguments.pebbles and not search.fits:
            is_proved = search.is_impossible
            if search.is_settled and resources.meter.stop is Stop.FINISHED:
                search.pebbles, search.is_settled = None, False
                play(search, arguments.planner)
            hint = "allow more pebbles" + ("" if ghosts else ", or ghosts with `--game spooky`")
            hint += "" if is_proved else ", or more time with `--time-limit`"
            why = ("proved impossible", hint) if is_proved else resources.meter.not_found(hint)
            raise does_not_fit(f"{arguments.pebbles:,} pebbles", search.peak, *why)
    assert search.score
    figures = {"pebbles": search.peak, "ghosts": search.score.ghosts}
    if arguments.json:
        print(
            json.dumps(
                figures | {"moves": [[MOVES[step], names[node]] for step, node in search.plan]}
            )
        )
    else:
        options.print_figures(figures | {"moves": len(search.plan)})

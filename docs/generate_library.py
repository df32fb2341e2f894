"""Writes library.md from the library's own comments, and from compiling each routine.

python docs/generate_library.py
"""

import re
import shlex
from pathlib import Path

import revc
from revc.cli.options import assignments

ROOT = Path(__file__).parent.parent
MODULES = sorted((ROOT / "stdlib").glob("*.rev"))
ROUTINE = re.compile(r"((?:^//.*\n)+)((?:procedure|function) ([a-z]\w*)\((?:.*,\n)*.*)", re.M)
HEADER = """\
# Library

`import name` brings in a module of `stdlib/`, and its name also serves as the FILE of any command.
Names that start with an underscore are private. Costs are qubits / Toffolis with no budget, from
`revc cost MODULE --entry ROUTINE` and the options shown. `docs/generate_library.py` writes this page.
"""


def describe(module: str, comment: str, signature: str, name: str) -> str:
    notes = [line.removeprefix("//").strip() for line in comment.splitlines()]
    tagged = {tag: text for tag, _, text in (note.partition(": ") for note in notes)}
    options = tagged.get("Example", "")
    defines = assignments(shlex.split(options)[1::2])

    def figures(measure: bool) -> str:
        cost = revc.compile(module, entry=name, defines=defines, measure=measure).cost
        return f"{cost.qubits:,} / {cost.toffoli:,}"

    costs = f"{figures(False)}; with `--measure` {figures(True)}"
    about = "\n".join(note for note in notes if not note.startswith(("Source: ", "Example: ")))
    return (
        f"\n### `{module}.{name}`\n\n```\n{' '.join(signature.split())}\n```\n\n{about}\n\n"
        f"- Source: {tagged['Source']}\n"
        f"- Cost{f' at `{options}`' if options else ''}: {costs}\n"
    )


def section(path: Path) -> str:
    text = path.read_text()
    summary = re.sub(r"(?m)^// ?", "", text[: text.index("\n\n")])
    routines = (describe(path.stem, *found) for found in ROUTINE.findall(text))
    return f"\n## {path.stem}\n\n{summary}\n{''.join(routines)}"


if __name__ == "__main__":
    (ROOT / "docs" / "library.md").write_text(HEADER + "".join(map(section, MODULES)))

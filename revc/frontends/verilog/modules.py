"""Choosing the top module, and having Yosys flatten it with the parameters given."""

from __future__ import annotations

import re
import warnings
from collections.abc import Mapping
from typing import Any

from revc.errors import RevcError, UsageError, did_you_mean
from revc.frontends.rev.mathematics import Real
from revc.frontends.verilog.yosys import Design, Modules, YosysError, unescaped

WRAPPER, INTEGER_BITS = "revc$wrapper", 32
ABSTRACT = "$abstract\\"
"""Before the name of a module that Yosys cannot build until its parameters have values."""
OUTLINE = "delete p:*"
FLATTEN = "; ".join(
    [
        f"hierarchy -top {WRAPPER}",
        f"delete {WRAPPER}",
        "hierarchy -auto-top",
        "attrmap -modattr -remove keep_hierarchy",
        # The first case that matches wins, as in a simulator, and revc judges latches itself.
        "attrmap -remove keep_hierarchy -remove parallel_case -remove always_comb",
        "proc",
        "flatten -wb",
        "opt_expr -keepdc",
        "opt_clean",
    ]
)
STRING, COMMENT = r'"(?:\\.|[^"\\\n])*"', r"//[^\n]*|/\*.*?\*/"
REPORT = re.compile(
    rf"{STRING}|{COMMENT}"
    rf'|\)(\s*else\s*\$(?:error|fatal|warning|info)\b(?:{STRING}|{COMMENT}|[^;"])*+);',
    re.S,
)
"""Finds the `else $error(…)` of an assertion, outside strings and comments."""
SIMPLE_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_$]*")
UNSET_PARAMETER = re.compile(r"Parameter `\\?([^`']*)[`'] has no default value")


def flattened(
    design: Design, entry: str | None, parameters: Mapping[str, Any]
) -> tuple[str, dict[str, Any]]:
    """The top module's name, and its ports, cells and wires as `write_json` gives them."""
    text = REPORT.sub(_without_report, design.source.text)
    frontend, modules = _outline(design, text)
    name = _choose(design, modules, entry)
    defaults = modules[name].get("parameter_default_values", {})
    defaults = {unescaped(parameter): value for parameter, value in defaults.items()}
    text += f"\n{_wrapper(name, defaults, parameters)}"
    try:
        flat, complaints = design.run(f"{frontend} -defer", FLATTEN, text)
    except YosysError as error:
        unlisted = [parameter for parameter in parameters if parameter not in defaults]
        if unlisted and "defparam" in error.message:
            stray = min(
                unlisted, key=lambda x: bool(re.search(rf"\b{re.escape(x)}\b", design.source.text))
            )
            raise _no_parameter(name, stray, defaults) from None
        if found := UNSET_PARAMETER.search(error.message):
            message = f"the parameter `{found[1]}` has no value"
            hint = f"give it a default, or in the top module set it with `-D {found[1]}=…`"
            raise RevcError(message, error.span, hint) from None
        raise
    design.pass_on([x for x in complaints if "floating point parameter revc$top." not in x.message])
    tops = [module for module in flat.values() if "top" in module["attributes"]]
    if not tops:
        raise RevcError(f"`{name}` is a black box", design.span_at(modules[name]), "give it logic")
    return name, tops[0]


def _without_report(found: re.Match[str]) -> str:
    """Yosys cannot parse it. Blanks keep all else in its place."""
    return ")" + re.sub(r"\S", " ", found[1]) + ";" if found[1] else found[0]


def _outline(design: Design, text: str) -> tuple[str, Modules]:
    """The options that the file is read with, and its modules by name."""
    frontend = "verilog -noblackbox" + " -sv" * (design.path.suffix.lower() == ".sv")
    try:
        modules, _ = design.run(frontend, OUTLINE, text)
    except YosysError as error:
        if "-sv" in frontend:
            raise
        frontend += " -sv"  # assertions and parameters with no default are SystemVerilog
        try:
            modules, _ = design.run(frontend, OUTLINE, text)
        except YosysError as other:
            raise max(error, other, key=lambda x: x.span.line if x.span else 0) from None
    return frontend, {unescaped(name.removeprefix(ABSTRACT)): x for name, x in modules.items()}


def _choose(design: Design, modules: Modules, entry: str | None) -> str:
    if not modules:
        raise RevcError(f"{design.source.name} has no module", hint="check that the file is whole")
    used = {part for name in modules for part in _parts(design, modules[name]) - {name}}
    marked = [name for name in modules if "1" in modules[name]["attributes"].get("top", "")]
    tops = marked or [name for name in modules if name not in used] or list(modules)
    choices = f"choose one with `--entry`: {', '.join(tops)}"
    if entry is None and len(tops) > 1:
        raise UsageError(f"{design.source.name} has several top modules", hint=choices)
    if entry is not None and entry not in modules:
        raise UsageError(
            f"{design.source.name} has no module `{entry}`",
            hint=did_you_mean(entry, modules, choices),
        )
    return entry or tops[0]


def _parts(design: Design, module: dict[str, Any]) -> set[str]:
    """The modules that it uses. If it is not built yet, all that its text seems to instantiate."""
    if module["ports"] or module["cells"] or not (span := design.span_at(module)):
        return {unescaped(cell["type"]) for cell in module["cells"].values()}
    end = span.source.text.find("endmodule", span.start)
    text = re.sub(COMMENT, " ", span.source.text[span.start : end], flags=re.S)
    return set(re.findall(r"\b([\w$]+)(?=\s*#|\s+[\w$]+\s*[(\[])", text))


def _wrapper(name: str, defaults: dict[str, str], parameters: Mapping[str, Any]) -> str:
    """Verilog that sets a module's parameters. Yosys does not list real or unset ones."""
    settings = []
    for parameter, value in parameters.items():
        if parameter not in defaults and not SIMPLE_NAME.fullmatch(parameter):
            raise _no_parameter(name, parameter, defaults)
        is_integer = re.fullmatch(f"[01]{{{INTEGER_BITS}}}", defaults.get(parameter, ""))
        if isinstance(value, list) or (isinstance(value, str) and is_integer):
            hint = "write a number like 3, 0x10 or 1.5"
            raise UsageError(f"`{value}` is not a value for the parameter `{parameter}`", hint=hint)
        if isinstance(value, Real) and parameter in defaults:
            raise UsageError(f"the parameter `{parameter}` takes a whole number", hint="round it")
        settings.append(f".\\{parameter} ({_literal(parameter, value)})")
    instance = f"\\{name} #({', '.join(settings)})" if settings else f"\\{name}"
    return f"module {WRAPPER}; {instance} revc$top(); endmodule"


def _literal(parameter: str, value: int | str | Real) -> str:
    if isinstance(value, str):
        return '"' + "".join(f"\\{byte:03o}" for byte in value.encode(errors="replace")) + '"'
    if isinstance(value, Real):
        if abs(value.exact) >= 2**1023:
            raise UsageError(f"`{parameter}` is too large for a real", hint="keep it below 1e307")
        digits = f"{float(value.exact):f}"
        if float(digits) != float(value.exact):
            warnings.warn(f"Yosys keeps six decimals, so `{parameter}` is {digits}", stacklevel=2)
        return digits
    width = max(INTEGER_BITS, value.bit_length() + 1)
    return f"{width}'sh{value % (1 << width):x}"


def _no_parameter(name: str, parameter: str, known: dict[str, str]) -> UsageError:
    otherwise = f"it has {', '.join(known)}" if known else "see its `parameter` declarations"
    hint = did_you_mean(parameter, known, otherwise)
    return UsageError(f"`{name}` has no parameter `{parameter}`", hint=hint)

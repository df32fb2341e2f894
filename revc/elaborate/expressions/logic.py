"""Bitwise and Boolean operators."""

from collections.abc import Iterable, Sequence

from revc.elaborate.state.network import Network
from revc.elaborate.state.values import Value, declared_type, joined_type
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word, complement, is_constant, width_for
from revc.mdd.operations import Logic

MOST_IMPLIED = 64
MOST_TERMS_COMPARED = 200


def xor_words(net: Network, words: Sequence[Bits]) -> Bits:
    variable = [word for word in words if not is_constant(word)]
    mask = (FALSE,) * len(words[0])
    for word in words:
        if is_constant(word):
            mask = tuple([a ^ b for a, b in zip(mask, word, strict=True)])
    if len(variable) > 1 and _overlap(variable):
        variable = [net.compute(Logic(((tuple(variable),),)), len(mask))]
    for word in variable:
        mask = tuple([a ^ b for a, b in zip(mask, word, strict=True)])
    return mask


def _overlap(words: Sequence[Bits]) -> bool:
    return any(sum(x > TRUE for x in column) > 1 for column in zip(*words, strict=True))


def and_words(net: Network, left: Bits, right: Bits) -> Bits:
    def known(a: Literal, b: Literal) -> Literal | None:
        if a == TRUE or b in (FALSE, a):
            return b
        if b == TRUE or a == FALSE:
            return a
        return FALSE if a == b ^ 1 else None

    result = list(map(known, left, right))
    if None in result:
        open_ = [i for i, literal in enumerate(result) if literal is None]
        a, b = sorted([tuple([left[i] for i in open_]), tuple([right[i] for i in open_])])
        return _filled(result, net.compute(Logic((((a,), (b,)),)), len(open_)))
    return _filled(result, ())


def select_words(net: Network, condition: Literal, then: Bits, otherwise: Bits) -> Bits:
    if condition <= TRUE:
        return then if condition else otherwise

    def known(a: Literal, b: Literal) -> Literal | None:
        return a if a == b else condition ^ b if max(a, b) <= TRUE else None

    result = list(map(known, then, otherwise))
    open_ = [i for i, literal in enumerate(result) if literal is None]
    if not open_:
        return _filled(result, ())
    a, b = tuple([then[i] for i in open_]), tuple([otherwise[i] for i in open_])
    formula = (((condition,) * len(open_),), (a, b)), ((b,),)
    return _filled(result, net.compute(Logic(formula), len(open_)))


def _filled(partial: list[Literal | None], computed: Bits) -> Bits:
    rest = iter(computed)
    return tuple([next(rest) if literal is None else literal for literal in partial])


def all_of(net: Network, literals: Iterable[Literal]) -> Literal:
    """A tree of ANDs, one node a level, so that measurement can erase all of it for nothing."""
    level = tuple(dict.fromkeys(literal for literal in literals if literal != TRUE))
    if FALSE in level or len({literal >> 1 for literal in level}) < len(level):
        return FALSE
    while len(level) > 1:
        half = len(level) // 2
        level = and_words(net, level[:half], level[half : 2 * half]) + level[2 * half :]
    return level[0] if level else TRUE


def or_words(net: Network, words: Sequence[Bits]) -> Bits:
    """Terms that exclude each other are XORed, which is free (thesis, section 3.5.1)."""
    groups = [xor_words(net, clique) for clique in _exclusive_groups(net, words)]
    none = complement(groups[0])
    for group in groups[1:]:
        none = and_words(net, none, complement(group))
    return complement(none)


def _exclusive_groups(net: Network, words: Sequence[Bits]) -> list[list[Bits]]:
    """A greedy cover by cliques of the graph in which mutually exclusive terms are joined."""
    if len(words) > MOST_TERMS_COMPARED:
        return [[word] for word in words]
    implied = {word: [_implied(net, literal) for literal in word] for word in words}

    def exclusive(first: Bits, second: Bits) -> bool:
        columns = zip(implied[first], implied[second], strict=True)
        return all(FALSE in a | b or any(x ^ 1 in b for x in a) for a, b in columns)

    distinct = list(implied)
    excludes = {a: {b for b in distinct if a != b and exclusive(a, b)} for a in distinct}
    cliques: list[list[Bits]] = []
    for word in sorted(distinct, key=lambda word: len(excludes[word])):
        if home := next((clique for clique in cliques if excludes[word] >= set(clique)), None):
            home.append(word)
        else:
            cliques.append([word])
    return cliques


def _implied(net: Network, literal: Literal) -> set[Literal]:
    """Literals that are true whenever this one is."""
    found = [literal]
    for known in found:
        node = net.producer(known)
        if len(found) > MOST_IMPLIED or not (node and node.is_fresh and known in node.result):
            continue
        match node.operation:
            case Logic((((a,), (b,)),)):
                position = node.result.index(known)
                found += [a[position], b[position]]
    return set(found)


def truth(net: Network, value: Value) -> Literal:
    if value.low > 0 or value.high < 0:
        return TRUE
    return all_of(net, complement(value.bits)) ^ 1


def aligned(values: Sequence[Value]) -> tuple[list[Bits], bool]:
    """The values at one width, and whether that is two's complement."""
    low, high = min(value.low for value in values), max(value.high for value in values)
    return [value.resized(max(1, width_for(low, high))) for value in values], low < 0


def bitwise(net: Network, operator: str, values: list[Value]) -> Value:
    words, signed = aligned(values)
    if operator == "&":
        bits = words[0]
        for word in words[1:]:
            bits = and_words(net, bits, word)
    else:
        bits = (xor_words if operator == "^" else or_words)(net, words)
    return Value.of(Word(bits, signed), joined_type(values))


def select(net: Network, condition: Literal, then: Value, otherwise: Value) -> Value:
    (a, b), signed = aligned([then, otherwise])
    chosen = Value.of(Word(select_words(net, condition, a, b), signed))
    return chosen.within(min(then.low, otherwise.low), max(then.high, otherwise.high))


def invert(value: Value) -> Value:
    declared = declared_type(value, "`~`")
    return Value.of(Word(complement(value.resized(declared.width)), declared.signed), declared)

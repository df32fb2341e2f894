"""Arithmetic on exact integers, with as many bits as the operands' ranges call for."""

from revc.elaborate.expressions import logic
from revc.elaborate.state.network import BITS_PER_STEP, Network
from revc.elaborate.state.values import Value, declared_type, joined_type
from revc.errors import RevcError
from revc.mdd.bits import FALSE, TRUE, Bits, Literal, Word, complement, width_for
from revc.mdd.operations import Divide, Less, Lookup, Sum, Term

ZERO, ONE = Value.constant(0), Value.constant(1)


def summed(net: Network, terms: list[Term], low: int, high: int) -> Value:
    if low == high:
        return Value.constant(low)
    return Value(net.compute(Sum(tuple(terms), (low, high)), width_for(low, high)), low, high)


def add(net: Network, parts: list[tuple[Value, bool]]) -> Value:
    """The sum of values, each subtracted where it is paired with True."""
    offset = sum(-v.low if minus else v.low for v, minus in parts if v.is_constant)
    parts = [(v, minus) for v, minus in parts if not v.is_constant]
    if offset:
        parts.append((Value.constant(abs(offset)), offset < 0))
    low = sum(-v.high if minus else v.low for v, minus in parts)
    high = sum(-v.low if minus else v.high for v, minus in parts)
    if len(parts) == 1 and not parts[0][1]:
        return parts[0][0].typed(None)
    if 1 < len(parts) < 8 and not any(minus for _, minus in parts):
        words, signed = logic.aligned([v for v, _ in parts])
        columns = [[x for x in column if x] for column in zip(*words, strict=True)]
        if all(len(column) <= 1 for column in columns):  # nothing can carry
            return Value.of(Word(tuple(map(sum, columns)), signed)).within(low, high)
    return summed(net, [Term((v.word,), int(minus)) for v, minus in parts], low, high)


def negate_if(net: Network, condition: Literal, value: Value) -> Value:
    if condition <= TRUE:
        return add(net, [(value, bool(condition))])
    most = max(value.high, -value.low)
    if value.is_constant:
        return logic.select(net, condition, Value.constant(-value.low), value)
    return summed(net, [Term((value.word,), condition)], -most, most)


def absolute(net: Network, value: Value) -> Value:
    return negate_if(net, value.sign, value).within(0, max(value.high, -value.low))


def multiply(net: Network, left: Value, right: Value) -> Value:
    corners = [a * b for a in (left.low, left.high) for b in (right.low, right.high)]
    low, high = min(corners), max(corners)
    if left.bits == right.bits and left.word == right.word:
        low = max(low, 0)
    for factor, other in ((left, right), (right, left)):
        if factor.is_constant and abs(factor.low).bit_count() == 1:
            scaled = shift_left(net, other, Value.constant(abs(factor.low).bit_length() - 1))
            return add(net, [(scaled, factor.low < 0)])
        if factor.low < 0 and len(factor.bits) == 2 and factor.bits[0] == TRUE:  # 1 or -1
            return negate_if(net, factor.sign, other)
        if (factor.low, factor.high) == (0, 1):
            if other.is_constant:
                return logic.select(net, factor.bits[0], other, ZERO)
            return summed(net, [Term((other.word,), FALSE, factor.bits)], low, high)
    net.effort.spend(len(left.bits) * len(right.bits) // BITS_PER_STEP)
    return summed(net, [Term(tuple(sorted([left.word, right.word])))], low, high)


def power(net: Network, base: Value, exponent: Value) -> Value:
    if base.is_constant and base.low == 2:
        return shift_left(net, ONE, exponent)
    if not exponent.is_constant or exponent.low < 0:
        hint = "use a constant exponent from 0 up, or a table like `[3 ** k for k in range(16)][e]`"
        raise RevcError("this power cannot be computed at run time", hint=hint)
    net.limits.check("width", exponent.low * (len(base.bits) - 1), "this power is too wide")
    result = ONE
    for bit in reversed(exponent.bits):
        result = multiply(net, result, result)
        result = multiply(net, result, base) if bit else result
    return result


def divide(net: Network, dividend: Value, divisor: Value) -> tuple[Value, Value]:
    """Quotient and remainder, rounding down."""
    declared = dividend.type if dividend.type and not dividend.type.signed else None
    all_ones = Value.constant((1 << declared.width) - 1 if declared else -1)
    if divisor.is_constant:
        by = divisor.low
        if by == 0:
            return all_ones, dividend.typed(None)
        if dividend.is_constant:
            return Value.constant(dividend.low // by), Value.constant(dividend.low % by)
        if by > 0 and by.bit_count() == 1:
            places = by.bit_length() - 1
            quotient = shift_right(net, dividend, Value.constant(places))
            return quotient.typed(None), Value.of(Word(dividend.resized(places)))

    unsigned = dividend.low >= 0 and divisor.low >= 0
    if unsigned and declared and declared.holds(dividend):
        return _long_division(net, dividend, declared.width, divisor)
    is_zero = logic.truth(net, divisor) ^ 1
    size, step = absolute(net, dividend), absolute(net, divisor)
    quotient, remainder = _long_division(net, size, len(size.bits), step)
    if not unsigned:
        [opposite] = logic.xor_words(net, [(dividend.sign,), (divisor.sign,)])
        inexact = Value.flag(logic.all_of(net, [opposite, logic.truth(net, remainder)]))
        quotient = negate_if(net, opposite, add(net, [(quotient, False), (inexact, False)]))
        signed_rest = negate_if(net, dividend.sign, remainder)
        remainder = add(net, [(signed_rest, False), (multiply(net, inexact, divisor), False)])
    return logic.select(net, is_zero, all_ones, quotient), remainder


def _long_division(
    net: Network, dividend: Value, width: int, divisor: Value
) -> tuple[Value, Value]:
    if divisor.low > 0:
        width = (dividend.high // divisor.low).bit_length()
    if width == 0:
        return ZERO, dividend.typed(None)
    rest_width = len(divisor.bits) if divisor.low > 0 else max(width, len(divisor.bits))
    net.effort.spend(width * rest_width // BITS_PER_STEP)
    start = dividend.resized(width + rest_width)
    both = net.compute(Divide(divisor.resized(rest_width)), len(start), copy_of=start)
    quotient, remainder = Value.of(Word(both[rest_width:])), Value.of(Word(both[:rest_width]))
    if divisor.low == 0:
        return quotient, remainder.within(0, dividend.high)
    most = min(dividend.high, divisor.high - 1)
    return quotient.within(0, dividend.high // divisor.low), remainder.within(0, most)


def less(net: Network, left: Value, right: Value) -> Literal:
    if left.high < right.low or left.low >= right.high:
        return int(left.high < right.low)
    (a, b), signed = logic.aligned([left, right])
    if signed:
        a, b = (*a[:-1], a[-1] ^ 1), (*b[:-1], b[-1] ^ 1)
    if len(a) == 1:
        return logic.all_of(net, [a[0] ^ 1, b[0]])
    if signed and right.low == right.high == 0:
        return left.sign
    if signed and left.low == left.high == -1:
        return right.sign ^ 1
    return net.compute(Less(a, b), 1)[0]


def equal(net: Network, left: Value, right: Value) -> Literal:
    if left.high < right.low or right.high < left.low:
        return FALSE
    words, _ = logic.aligned([left, right])
    return logic.all_of(net, complement(logic.xor_words(net, sorted(words))))


def compare(net: Network, operator: str, left: Value, right: Value) -> Literal:
    if operator in ("==", "!="):
        return equal(net, left, right) ^ (operator == "!=")
    if operator in (">", "<="):
        left, right = right, left
    return less(net, left, right) ^ (len(operator) == 2)


def _check_amount(amount: Value) -> None:
    if amount.low < 0:
        raise RevcError("this shift can be negative", hint="cast the amount to an unsigned type")


def shift_left(net: Network, value: Value, amount: Value) -> Value:
    _check_amount(amount)
    if amount.high > net.limits.width:
        error = net.limits.exceeded("width", "this shift makes too wide a value")
        error.hint = error.hint if amount.is_constant else "narrow the amount, like `u6(k)`"
        raise error

    def by(places: int) -> Value:
        bits = (FALSE,) * places + value.bits if value.bits else ()
        return Value(bits, value.low << places, value.high << places)

    if amount.is_constant:
        return by(amount.low)
    for stage, bit in enumerate(amount.bits):
        value = logic.select(net, bit, by(1 << stage), value)
    return value


def shift_right(net: Network, value: Value, amount: Value) -> Value:
    _check_amount(amount)
    declared = value.type

    def by(places: int) -> Value:
        places = min(places, len(value.bits))
        bits = value.bits[places:] or (value.sign,)
        return Value.of(Word(bits, value.low < 0)).within(value.low >> places, value.high >> places)

    if amount.is_constant:
        return by(amount.low).typed(declared)
    stages = len(value.bits).bit_length()
    for stage, bit in enumerate(amount.bits[:stages]):
        value = logic.select(net, bit, by(1 << stage), value)
    too_far = logic.all_of(net, complement(amount.bits[stages:])) ^ 1
    return logic.select(net, too_far, by(len(value.bits)), value).typed(declared)


def rotation_stages(amount: Value, width: int, leftwards: bool) -> list[tuple[Literal, int]]:
    """Conditions, each with the places to rotate right where it holds."""
    direction = -1 if leftwards else 1
    if amount.is_constant:
        return [(TRUE, direction * amount.low % width)]
    weights = [direction << stage for stage in range(len(amount.bits))]
    weights[-1] *= -1 if amount.low < 0 else 1
    return [(bit, weight % width) for bit, weight in zip(amount.bits, weights, strict=True)]


def rotate(net: Network, value: Value, amount: Value, leftwards: bool) -> Value:
    declared = declared_type(value, "a rotation")
    bits = value.resized(declared.width)
    for condition, places in rotation_stages(amount, declared.width, leftwards):
        bits = logic.select_words(net, condition, bits[places:] + bits[:places], bits)
    return Value.of(Word(bits, declared.signed), declared)


def look_up(net: Network, entries: list[Value], index: Value) -> Value:
    """`entries[index]`, or 0 for an index out of range."""
    declared = joined_type(entries)
    entries = entries[: max(0, index.high + 1)]
    if not entries:
        return ZERO.typed(declared)
    words, signed = logic.aligned([*entries, ZERO])
    net.effort.spend(len(entries) // 8)
    at = address(index, len(entries))
    if len(at) == 1 and all(entry.is_constant for entry in entries):  # which takes no wire
        bits = logic.select_words(net, at[0], words[1], words[0])
    else:
        bits = net.compute(Lookup(at, tuple(words[:-1])), len(words[0]))
    low, high = min(e.low for e in entries), max(e.high for e in entries)
    return Value.of(Word(bits, signed), declared).within(min(low, 0), max(high, 0))


def address(index: Value, entries: int) -> Bits:
    """A negative index gets its sign bit above all that address an entry."""
    return Word(index.resized(max(len(index.bits), (entries - 1).bit_length() + 1))).trimmed().bits

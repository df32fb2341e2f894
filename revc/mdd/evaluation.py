"""What an operation makes of constants."""

import math
import operator
from functools import reduce

from revc.mdd.bits import Bits, constant_bits, weigh
from revc.mdd.operations import Divide, Exchange, Less, Logic, Lookup, Operation, Sum


def evaluated(operation: Operation, target: Bits, backward: bool) -> Bits:
    """The target afterwards, where it and all operands are constants."""
    value, width = weigh(target), len(target)
    match operation:
        case Logic(formula):
            for product in formula:
                parities = [reduce(operator.xor, map(weigh, parity), 0) for parity in product]
                value ^= reduce(operator.and_, parities)
        case Sum(terms):
            for factors, negate, controls in terms:
                term = math.prod(factor.bounds()[0] for factor in factors) * all(controls)
                value += -term if negate != backward else term
        case Less(left, right, controls):
            value ^= all(controls) and weigh(left) < weigh(right)
        case Lookup(index, entries, controls):
            if all(controls) and weigh(index) < len(entries):
                value ^= weigh(entries[weigh(index)])
        case Exchange(controls):
            return target[width // 2 :] + target[: width // 2] if all(controls) else target
        case Divide(divisor):
            by, low = weigh(divisor), len(divisor)
            if backward:
                value = (value >> low) * by + value % (1 << low)
            else:
                quotient, rest = divmod(value, by) if by else (-1, value)
                value = quotient << low | rest
        case _:
            raise AssertionError(operation)
    return constant_bits(value, width)

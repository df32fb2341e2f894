"""The names of the built-in functions that exist at compile time only."""

WHOLE = ("range", "pow", "bit_length")
ROUNDINGS = ("floor", "ceil", "round")
ELEMENTARY = ("sqrt", "exp", "log", "log2", "sin", "cos", "tan", "asin", "acos", "atan", "atanh")
FUNCTIONS = (*WHOLE, *ROUNDINGS, *ELEMENTARY)

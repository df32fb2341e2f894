"""The reference interpreter. It walks the syntax tree, and shares no lowering with the compiler.

It only ever runs programs that the compiler has accepted, so it reports no mistakes of its own.
"""

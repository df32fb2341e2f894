"""The constructions for each operation, and the emitter that turns a plan into gates."""

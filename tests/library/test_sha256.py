import hashlib
import random
import struct

import pytest

import revc


def padded(message):
    block = message + b"\x80" + bytes(55 - len(message)) + struct.pack(">Q", 8 * len(message))
    return list(struct.unpack(">16I", block))


@pytest.mark.parametrize("measure", [False, True])
def test_the_circuit_hashes_as_hashlib_does(measure):
    circuit = revc.compile("sha256", entry="hash", measure=measure)
    generator = random.Random(1)
    for message in [b"abc", *(generator.randbytes(length) for length in (0, 31, 55))]:
        result = circuit.run(block=padded(message))
        assert struct.pack(">8I", *result["digest"]) == hashlib.sha256(message).digest()
        assert result["block"] == padded(message)


@pytest.mark.parametrize(("measure", "qubits", "toffoli"), [(False, 352, 555), (True, 382, 281)])
def test_a_round_verifies_within_its_cost(measure, qubits, toffoli):
    circuit = revc.compile("sha256", entry="round", measure=measure)
    assert circuit.verify().method == "sampled"
    assert circuit.cost.qubits <= qubits
    assert circuit.cost.toffoli <= toffoli

"""The library's ciphers, hashes and fields, on their published vectors."""

import hashlib
import struct
from pathlib import Path

import pytest

import revc

EXAMPLES = Path(__file__).parents[2] / "examples"
B163 = 1 << 163 | 0xC9


def compiled(name, qubits=None, **defines):
    module, entry = name.split(".")
    return revc.compile(module, entry=entry, defines=defines, measure=True, qubits=qubits)


@pytest.mark.slow
def test_aes_in_place_on_the_example_of_fips_197():
    key, block = bytes(range(16)), bytes(0x11 * i for i in range(16))
    circuit = compiled("aes.encrypt_in_place")
    result = circuit.run(key=list(key), block=list(block))
    assert figures(circuit) == (273, 8640)
    assert bytes(result["block"]).hex() == "69c4e0d86a7b0430d8cdb78070b4c55a"
    assert bytes(result["key"]).hex() == "13111d7fe3944a17f307a78b4d2b30c5"


@pytest.mark.slow
def test_the_key_search_marks_the_key_of_fips_197():
    oracle = revc.compile(EXAMPLES / "key_search.rev", entry="oracle", measure=True)
    keys = [list(range(16)), [*range(15), 14]]
    signs = {tuple(v["key"]): a for v, a in oracle.evolve([({"key": key}, 1) for key in keys])}
    assert [signs[tuple(key)] for key in keys] == [-1, 1]


@pytest.mark.slow
def test_sha3_256():
    digest = compiled("keccak.sha3_256", n=3).run(message=list(b"abc"))["result"]
    assert bytes(digest) == hashlib.sha3_256(b"abc").digest()


@pytest.mark.parametrize("length", [135, 136])
def test_sha3_256_pads_at_the_end_of_a_block(length):
    source = f"""import keccak
        function main() -> u8[32] return keccak.sha3_256([u8(7 * i) for i in range({length})]) end"""
    message = bytes(7 * i % 256 for i in range(length))
    assert bytes(revc.compile(source).run()["result"]) == hashlib.sha3_256(message).digest()


def test_ascon_gives_the_hashs_first_state():
    state = compiled("ascon.permute").run(s=[0x0000080100CC0002, 0, 0, 0, 0])["s"]
    assert " ".join(f"{word:016x}" for word in state) == (
        "9b1e5494e934d681 4bc3a01e333751d2 ae65396c6b34b81a 3c7fd4a4d56a4db3 1a5c464906c5976d"
    )


@pytest.mark.slow
def test_ascon_hash256_of_one_zero_byte():
    digest = compiled("ascon.hash256", n=1).run(message=[0])["result"]
    assert bytes(digest).hex() == "0728621035af3ed2bca03bf6fde900f9456f5330e4b5ee23e7f6a1e70291bc80"


def test_the_field_of_fips_197():
    product = compiled("binary_field.multiply", n=8, modulus=0x11B)
    assert product.run(a=0x57, b=0x83)["result"] == 0xC1
    assert product.verify().inputs == 2**16
    assert compiled("binary_field.scale", n=8, factor=0x13, modulus=0x11B).run(x=0x57)["x"] == 0xFE


@pytest.mark.slow
def test_the_base_point_of_k_163_is_on_its_curve():
    x, y = 0x2FE13C0537BBC11ACAA07D793DE4E6D5E5C94EEE8, 0x289070FB05D38FF58321F2E800536D538CCDAA3D9
    product, square = (
        compiled(f"binary_field.{name}", n=163, modulus=B163) for name in ("multiply", "square")
    )
    x2, y2 = (square.run(x=value)["x"] for value in (x, y))
    xy, x3 = (product.run(a=x, b=value)["result"] for value in (y, x2))
    assert y2 ^ xy == x3 ^ x2 ^ 1
    assert (square.cost.qubits, square.cost.toffoli) == (163, 0)


def example(name, **options):
    return revc.compile(EXAMPLES / "ciphers" / f"{name}.rev", **options)


def figures(circuit):
    return circuit.cost.qubits, circuit.cost.toffoli


def test_present():
    circuit = example("present")
    assert circuit.run(state=0, key=0)["state"] == 0x5579C1387B228445
    assert figures(circuit) == (144, 31 * 17 * 4)


def test_gift():
    circuit = example("gift")
    assert circuit.run(state=0)["state"] == 0xF62BC3EF34F775AC
    assert figures(circuit) == (192, 28 * 16 * 4)


def test_simon():
    circuit, key = example("simon"), [0x03020100, 0x0B0A0908, 0x13121110, 0x1B1A1918]
    result = circuit.run(x=0x656B696C, y=0x20646E75, k=key)
    assert (result["x"], result["y"]) == (0x44C8FC20, 0xB9DFA07A)
    assert figures(circuit) == (192, 44 * 32)


def test_chacha_on_the_block_of_rfc_8439():
    start = (
        b"expand 32-byte k" + bytes(range(32)) + bytes.fromhex("01000000000000090000004a00000000")
    )
    circuit = example("chacha")
    words = circuit.run(s=list(struct.unpack("<16I", start)))["s"]
    assert (words[0], words[15]) == (0x837778AB, 0x4E3C50A2)
    assert figures(circuit) == (512, 320 * 61)


def test_a_speck_oracle_runs_on_its_keys_wires():
    oracle = example("speck", entry="oracle", qubits=200, planner="eager")
    keys = [[0x03020100, 0x0B0A0908, 0x13121110, top] for top in (0x1B1A1918, 0x1B1A1919)]
    signs = {v["key"][3]: a for v, a in oracle.evolve([({"key": key}, 1) for key in keys])}
    assert signs == {0x1B1A1918: -1, 0x1B1A1919: 1}
    assert oracle.cost.toffoli < 6800


def test_sha256_as_the_standard_writes_it():
    circuit = example("sha256_text", measure=True)
    block = struct.unpack(">16I", b"abc\x80" + bytes(59) + b"\x18")
    digest = struct.pack(">8I", *circuit.run(block=list(block))["result"])
    assert digest == hashlib.sha256(b"abc").digest()
    assert circuit.cost.qubits < 1200

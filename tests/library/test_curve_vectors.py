"""The library's point addition at full size, interpreted, against the curves' known multiples."""

import numpy as np
import pytest

from revc.checks.states import interpret
from revc.circuit.registers import Register
from revc.elaborate.guesser import guesser
from revc.files import source_of
from revc.frontends.rev.modules import load
from revc.limits import Limits
from revc.reference.program import Program

SOURCE = """import curves
procedure main(control: bit, x, y: u256)
  let c = curves.CURVE
  call curves.add(control, x, y, c[0], c[1], c[2], c[3])
end"""
MULTIPLES = {
    "SECP256K1": [
        (
            0x79BE667EF9DCBBAC55A06295CE870B07029BFCDB2DCE28D959F2815B16F81798,
            0x483ADA7726A3C4655DA4FBFC0E1108A8FD17B448A68554199C47D08FFB10D4B8,
        ),
        (
            0xC6047F9441ED7D6D3045406E95C07CD85C778E4B8CEF3CA7ABAC09B95C709EE5,
            0x1AE168FEA63DC339A3C58419466CEAEEF7F632653266D0E1236431A950CFE52A,
        ),
        (
            0xF9308A019258C31049344F85F89D5229B531C845836F99B08601F113BCE036F9,
            0x388F7B0F632DE8140FE337E62A37F3566500A99934C2231B6CB9FD7584B8E672,
        ),
    ],
    "P256": [
        (
            0x6B17D1F2E12C4247F8BCE6E563A440F277037D812DEB33A0F4A13945D898C296,
            0x4FE342E2FE1A7F9B8EE7EB4A7C0F9E162BCE33576B315ECECBB6406837BF51F5,
        ),
        (
            0x7CF27B188D034F7E8A52380304B51AC3C08969E277F21B35A60B48FC47669978,
            0x07775510DB8ED040293D9AC69F7430DBBA7DADE63CE982299E04B79D227873D1,
        ),
        (
            0x5ECBE4D1A6330A44C8F7EF951D4BF165E6C6B721EFADA985FB41661BC6E7FD6C,
            0x8734640C4998FF7E374B06CE1A64A2ECD82AB036384FB83D9A79B127A27D5032,
        ),
    ],
}
"""The generator times 1, 2 and 3."""


@pytest.mark.parametrize("curve", ["SECP256K1", pytest.param("P256", marks=pytest.mark.slow)])
def test_the_generator_takes_each_multiple_to_the_next(curve):
    limits, points = Limits(), [(0, 0), *MULTIPLES[curve]]
    module = load(source_of("<source>", SOURCE.replace("CURVE", curve)), None, limits)
    registers = [Register("control", 1), Register("x", 256), Register("y", 256)]
    reference = Program(module, module.routines["main"], {}, registers, limits, guesser({}, limits))
    inputs = np.array([(1, *point) for point in points[:-1]], object)
    states, broken = interpret(reference, list(inputs.T), len(inputs))
    assert not broken
    assert list(zip(*states.columns[1:3], strict=True)) == points[1:]

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey

from contracts.domain.errors import BadInputError


def private_key(pem: bytes) -> Ed25519PrivateKey:
    key = serialization.load_pem_private_key(pem, password=None)
    if not isinstance(key, Ed25519PrivateKey):
        raise BadInputError("The installation's signing key is not an Ed25519 key.")
    return key


def public_key(pem: bytes) -> Ed25519PublicKey:
    try:
        key = serialization.load_pem_public_key(pem)
    except (ValueError, UnsupportedAlgorithm):
        key = None
    if not isinstance(key, Ed25519PublicKey):
        raise BadInputError("The public key is not an Ed25519 public key in PEM form.")
    return key


def public_key_of(private_pem: bytes) -> bytes:
    shape = serialization.PublicFormat.SubjectPublicKeyInfo
    return private_key(private_pem).public_key().public_bytes(serialization.Encoding.PEM, shape)

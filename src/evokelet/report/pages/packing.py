"""Bytes as text that a page can hold. `templates/unpack.js` reads them."""

import base64
import zlib


def packed(data: bytes, is_noise: bool = False) -> str:
    """Deflate and encode. Noise has no repeats to look for, and packs faster without looking."""
    packer = zlib.compressobj(5, strategy=zlib.Z_RLE if is_noise else zlib.Z_DEFAULT_STRATEGY)
    return base64.b64encode(packer.compress(data) + packer.flush()).decode("ascii")

"""Put instances into a folder: generated ones, the built-in ones, or the paper's originals."""

import hashlib
import os
from collections.abc import Callable
from pathlib import Path

from binpack_cli.datasets.catalogue import built_in
from binpack_cli.formats.roles.layouts.dat import dat_text
from binpack_cli.model.atomic_file import atomic_file, write_error
from binpack_cli.model.errors import InputError
from binpack_cli.model.instance import Instance

ORIGINALS_URL = (
    "https://raw.githubusercontent.com/Pseudomanifold/bin-packing/b6c7967e9c02982385d431eab4a0342372926083/data"
)

#: The git blob ids of Bastian Rieck's files at that commit.
BLOB_IDS = {
    "bp1.dat": "154299dbc15d31eb2d9d832f4696f46e2c20aa82",
    "bp2.dat": "21e8241f6cbf02e5fee65da1f5d58e21de937afc",
    "bp3.dat": "d699d8277b645a5d6baa943966ab84f608bb9d8b",
    "bp4.dat": "2cff62ab0443f775385cc405c6f32a5e61490ace",
    "bp5.dat": "b0bc4671c52ade66cf4bec69dee3859e0cde3595",
    "bp6.dat": "8e247a8f3ba28ee47de37f04450661d2e59e17c6",
    "bp7.dat": "e9805a54c83fd8f47e943d250de91e5bb19bf79e",
    "bp8.dat": "7c7d2ef748d3e23a8b41b094663f79f974153559",
    "bp9.dat": "57ff1e2670a46dc4f527fd502eea110ee1c553eb",
    "bp10.dat": "8f0d4080533eece0080034b0dd7a3e9262f19798",
    "bp11.dat": "38ddea4fa75812a9bab4f0a560a49c9290aaad7a",
}

_MOST_BYTES = 1 << 26


def blob_id(data: bytes) -> str:
    return hashlib.sha1(b"blob %d\0%b" % (len(data), data), usedforsecurity=False).hexdigest()


def write_instance(instance: Instance, path: Path, force: bool | None = None) -> bool:
    """Write an instance as a .dat file unless the file is right already, and return whether it was written.

    `force` is None for a command that has no such option.
    """
    data = "".join(dat_text(instance)).encode()
    return _provide(path, blob_id(data), lambda: data, force)


def write_built_in(name: str, folder: Path, force: bool) -> bool:
    return write_instance(built_in(name), folder / name, force)


def fetch_original(name: str, folder: Path, force: bool, base_url: str = ORIGINALS_URL) -> bool:
    url = f"{base_url.rstrip('/')}/{name.removesuffix('.dat')}"
    return _provide(folder / name, BLOB_IDS[name], lambda: _download(url, BLOB_IDS[name]), force)


def _provide(path: Path, blob: str, content: Callable[[], bytes], force: bool | None) -> bool:
    try:
        if path.is_file():
            if blob_id(path.read_bytes()) == blob:
                return False
            if not force:
                mend = "choose another folder"
                if force is not None:
                    mend += ", or give --force"
                raise InputError(f"exists with other contents; {mend}", str(path))
        os.makedirs(path.parent, exist_ok=True)
    except OSError as error:
        raise write_error(error, str(path)) from None
    with atomic_file(str(path)) as file:
        file.write(content())
    return True


def _download(url: str, blob: str) -> bytes:
    import http.client
    import urllib.request

    mend = "try again, or give a mirror with --base-url"
    try:
        with urllib.request.urlopen(url, timeout=30) as response:
            data = response.read(_MOST_BYTES)
            if getattr(response, "length", 0) and len(data) < _MOST_BYTES:
                raise InputError(f"the connection was cut after {len(data):,} bytes; {mend}", url)
    except InputError:
        raise
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise InputError(f"cannot be downloaded ({error}); {mend}", url) from None
    if blob_id(data) != blob:
        raise InputError(f"is not the original: its git blob id is {blob_id(data)}, not {blob}; {mend}", url)
    return data

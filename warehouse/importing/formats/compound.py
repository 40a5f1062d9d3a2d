"""A stream out of a compound file, the container of an xls workbook."""

import struct

_SHORT_SECTOR, _SHORT_STREAM, _ENTRY = 64, 4096, 128


def stream_of(file: bytes, name: str) -> bytes:
    """Nothing, where the file has no stream of that name."""
    size = 1 << min(file[30], 12)
    directory, _, _, short_table, _, more, _ = struct.unpack_from("<7I", file, 48)
    sectors = file[size:]
    listed = _numbers(file[76:512])
    for _ in range(len(sectors) // size**2 + 1):
        *further, more = _numbers(sectors[more * size : (more + 1) * size]) or [more]
        listed += further
    table = _numbers(
        b"".join(sectors[n * size : (n + 1) * size] for n in listed[: len(file) // size])
    )
    entries = _chain(sectors, size, table, directory)
    for at in range(0, len(entries), _ENTRY):
        if entries[at : at + 64].decode("utf-16-le", "replace").split("\0")[0] == name:
            start, length = struct.unpack_from("<II", entries, at + 116)
            if length >= _SHORT_STREAM:
                return _chain(sectors, size, table, start)[:length]
            short = _chain(sectors, size, table, struct.unpack_from("<I", entries, 116)[0])
            links = _numbers(_chain(sectors, size, table, short_table))
            return _chain(short, _SHORT_SECTOR, links, start)[:length]
    return b""


def _numbers(data: bytes) -> list[int]:
    return list(struct.unpack_from(f"<{len(data) // 4}I", data))


def _chain(sectors: bytes, size: int, following: list[int], at: int) -> bytes:
    parts: dict[int, bytes] = {}
    while at < len(following) and at not in parts:
        parts[at] = sectors[at * size : (at + 1) * size]
        at = following[at]
    return b"".join(parts.values())

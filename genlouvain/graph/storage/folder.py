"""A folder of NumPy files and their manifest, which a save replaces in one step or not at all.

The names of a save's files hold a random mark, so no file is ever written twice: a graph that
maps the earlier files stays sound. Renaming the manifest commits the save.
"""

import json
import os
import re
import secrets
import sys
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

FORMAT = "genlouvain graph"
VERSION = 1
MANIFEST = "genlouvain.json"

_OPENING = f'{{\n "format": "{FORMAT}"'.encode()
_OWN_FILE = re.compile(r"genlouvain-([0-9a-f]{16})-[a-z0-9_]+\.(npy|partial)")
_CHUNK = 1 << 24  # bytes between two chances for Ctrl-C
_ATTEMPTS = 10  # to open a folder that others keep saving to


class Mapped(NamedTuple):
    """An array in a file, whose contents have not been read yet."""

    path: Path
    array: NDArray[Any]
    checksum: int

    def verified(self) -> NDArray[Any]:
        if _checksum(self.array) != self.checksum:
            raise ValueError(f"{self.path.name} does not match its checksum")
        return self.array


def damaged(folder: Path, reason: str) -> ValueError:
    return ValueError(f"the graph in {folder} is damaged: {reason}; save or copy it again")


def write_folder(folder: Path, facts: dict[str, Any], arrays: Mapping[str, NDArray[Any]]) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with _one_writer(folder) as directory:
        if not _is_ours(_manifest_text(folder)):
            raise FileExistsError(
                f"{folder / MANIFEST} is a foreign file, which saving would replace; "
                "move it, or choose another folder"
            )
        prefix = f"genlouvain-{secrets.token_hex(8)}-"
        try:
            files = {
                name: _write_array(folder / f"{prefix}{name}.npy", array)
                for name, array in arrays.items()
            }
            manifest = {"format": FORMAT, "version": VERSION, "graph": facts, "files": files}
            manifest["crc32"] = _manifest_checksum(manifest)
            draft = folder / f"{prefix}manifest.partial"
            with _new_file(draft) as file:
                file.write(json.dumps(manifest, indent=1).encode())
            _sync(directory)
            os.replace(draft, folder / MANIFEST)
            _sync(directory)
        finally:
            _sweep(folder)


def read_folder(folder: Path) -> tuple[dict[str, Any], dict[str, Mapped]]:
    if not folder.exists():
        raise FileNotFoundError(f"there is no folder {folder}; pass one that Graph.save wrote")
    text = _manifest_text(folder)
    for _ in range(_ATTEMPTS):
        try:
            return _open(folder, text)
        except ValueError:
            earlier, text = text, _manifest_text(folder)
            if text == earlier:  # or else a save has just removed the files that it named
                raise
    return _open(folder, text)


def _open(folder: Path, text: bytes | None) -> tuple[dict[str, Any], dict[str, Mapped]]:
    manifest = _parse(folder, text)
    try:
        files = {name: _map(folder, **about) for name, about in manifest["files"].items()}
        return manifest["graph"], files
    except (AttributeError, KeyError, TypeError) as error:
        raise damaged(folder, f"{MANIFEST} does not list its files") from error


def _parse(folder: Path, text: bytes | None) -> dict[str, Any]:
    if text is None and folder.is_dir() and any(map(_OWN_FILE.fullmatch, os.listdir(folder))):
        raise _truncated(folder, f"{MANIFEST} is missing, as after a save that was interrupted")
    if text is None or not _is_ours(text):
        reason = f"it has no {MANIFEST}" if text is None else f"its {MANIFEST} is another format"
        raise ValueError(
            f"{folder} is foreign, not a saved genlouvain graph: "
            f"{reason if folder.is_dir() else 'it is not a folder'}; "
            "pass a folder that Graph.save wrote"
        )
    try:
        manifest = json.loads(text)
    except ValueError:
        if text.count(b"{") > text.count(b"}") or not text:
            raise _truncated(folder, f"{MANIFEST} ends early") from None
        raise damaged(folder, f"{MANIFEST} is not valid JSON") from None
    version = manifest.get("version")
    if isinstance(version, int) and version > VERSION:
        raise ValueError(
            f"the graph in {folder} was saved in a newer format, version {version}, and this "
            f"genlouvain reads up to version {VERSION}; upgrade genlouvain"
        )
    if manifest.pop("crc32", None) != _manifest_checksum(manifest):
        raise damaged(folder, f"{MANIFEST} does not match its checksum")
    return manifest


def _truncated(folder: Path, reason: str) -> ValueError:
    return ValueError(f"the graph in {folder} is truncated: {reason}; save or copy it again")


def _manifest_text(folder: Path) -> bytes | None:
    try:
        return (folder / MANIFEST).read_bytes()
    except (FileNotFoundError, NotADirectoryError):
        return None


def _is_ours(text: bytes | None) -> bool:
    """Whether a manifest is absent, or one of ours, even if it was cut short or laid out anew."""
    if text is None or _OPENING.startswith(text[: len(_OPENING)]):
        return True
    try:
        return json.loads(text)["format"] == FORMAT
    except (ValueError, KeyError, TypeError):
        return False


def _manifest_checksum(manifest: dict[str, Any]) -> int:
    return zlib.crc32(json.dumps(manifest, sort_keys=True).encode())


def _map(folder: Path, file: str, size: int, dtype: str, shape: list[int], crc32: int) -> Mapped:
    if not _OWN_FILE.fullmatch(file):
        raise damaged(folder, f"{MANIFEST} names the foreign file {file!r}")
    path = folder / file
    try:
        if (found := path.stat().st_size) == size:
            return Mapped(path, _map_array(path, dtype, shape), crc32)
    except FileNotFoundError:
        raise _truncated(folder, f"{file} is missing") from None
    raise (_truncated if found < size else damaged)(
        folder, f"{file} has {found:,} bytes instead of {size:,}"
    )


def _map_array(path: Path, dtype: str, shape: list[int]) -> NDArray[Any]:
    try:
        array = np.lib.format.open_memmap(path, "r")
    except OSError:
        raise
    except Exception as error:  # a header is parsed as Python, which fails in many ways
        raise damaged(path.parent, f"{path.name} is not a NumPy file") from error
    if (array.dtype.str, list(array.shape)) != (dtype, shape) or not array.flags.c_contiguous:
        raise damaged(path.parent, f"the header of {path.name} does not match {MANIFEST}")
    return np.asarray(array)


def _chunks(array: NDArray[Any]) -> Iterator[memoryview]:
    data = array.reshape(-1).view(np.uint8).data
    return (data[start : start + _CHUNK] for start in range(0, len(data), _CHUNK))


def _checksum(array: NDArray[Any]) -> int:
    checksum = 0
    for chunk in _chunks(array):
        checksum = zlib.crc32(chunk, checksum)
    return checksum


def _write_array(path: Path, array: NDArray[Any]) -> dict[str, Any]:
    array = np.ascontiguousarray(array)
    with _new_file(path) as file:
        np.lib.format.write_array_header_1_0(file, np.lib.format.header_data_from_array_1_0(array))
        for chunk in _chunks(array):
            file.write(chunk)
        size = file.tell()
    return {
        "file": path.name,
        "size": size,
        "dtype": array.dtype.str,
        "shape": list(array.shape),
        "crc32": _checksum(array),
    }


@contextmanager
def _new_file(path: Path) -> Iterator[BinaryIO]:
    """A file that is on the disk when the block ends."""
    with open(path, "xb") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())


def _sweep(folder: Path) -> None:
    """Remove the files of every save but the one in the manifest. What stays, the next removes."""
    with suppress(OSError):
        text = _manifest_text(folder) or b""
        for name in os.listdir(folder):
            if (own := _OWN_FILE.fullmatch(name)) and own[1].encode() not in text:
                with suppress(OSError):  # Windows keeps files that are mapped
                    os.unlink(folder / name)


def _sync(directory: int | None) -> None:
    if directory is not None:
        with suppress(OSError):  # not every file system syncs folders
            os.fsync(directory)


if sys.platform == "win32":

    @contextmanager
    def _one_writer(folder: Path) -> Iterator[int | None]:
        yield None

else:
    import fcntl

    @contextmanager
    def _one_writer(folder: Path) -> Iterator[int | None]:
        """Waits for other saves to end, whose files would look like leftovers to this one."""
        directory = os.open(folder, os.O_RDONLY)
        try:
            with suppress(OSError):  # not every file system has locks
                fcntl.flock(directory, fcntl.LOCK_EX)
            yield directory
        finally:
            with suppress(OSError):  # closing would leave it locked in a child forked meanwhile
                fcntl.flock(directory, fcntl.LOCK_UN)
            os.close(directory)

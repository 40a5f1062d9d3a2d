"""What was signed: the advice, its runs, and the files as submitted. None ever changes."""

import hashlib
import json
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from warehouse.storage.database import Warehouse
from zapas_core.errors import WarehouseError
from zapas_core.messages import N_, Message


@dataclass(frozen=True)
class Signature:
    """`runs` stood for the stock's assessments then. A year's versions count from 1.
    `evaluation` is the test of the rule that its reports show."""

    stock: str
    year: int
    version: int
    advice: int
    signed_by: str | None
    signed_at: datetime
    runs: Sequence[int]
    evaluation: int | None = None


@dataclass(frozen=True)
class SignedFile:
    """A report has a `language` and `format`. Its sources, such as the stock file, have none."""

    name: str
    content: bytes
    language: str | None = None
    format: str | None = None


def signatures(warehouse: Warehouse, stock: str | None = None) -> list[Signature]:
    """Those of one stock or of all, by year and version."""
    with warehouse.read() as connection:
        rows = connection.execute(
            """
            SELECT stock, year, version, advice, signed_by, signed_at, runs, evaluation
            FROM store.signatures
            WHERE coalesce(stock = ?, true) ORDER BY stock, year, version
            """,
            [stock],
        ).fetchall()
    return [Signature(*row) for row in rows]


def by_year(found: Sequence[Signature]) -> dict[int, Signature]:
    """One stock's latest version for each year."""
    return {each.year: each for each in found}


def store_signature(warehouse: Warehouse, signed: Signature, files: Sequence[SignedFile]) -> None:
    key = [signed.stock, signed.year, signed.version]
    with warehouse.write() as connection:
        for file in files:
            connection.execute(
                "INSERT INTO store.signed_files VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
                [*key, file.name, file.language, file.format, _sha256(file.content), file.content],
            )
        connection.execute(
            "INSERT INTO store.signatures VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            [
                *(*key, signed.advice, signed.signed_by, signed.signed_at, list(signed.runs)),
                signed.evaluation,
                _seal(warehouse, signed, {file.name: _sha256(file.content) for file in files}),
            ],
        )


def signed_files(
    warehouse: Warehouse, signed: Signature, *, sources: bool = False
) -> list[SignedFile]:
    """The reports, or else their `sources`, which may name vessels."""
    if sources:
        warehouse.require_analyst()
    files = []
    for file, sha256 in _files(warehouse, signed):
        if _sha256(file.content) != sha256:
            raise WarehouseError(
                "The signed file {name} no longer matches its checksum. Restore the warehouse from "
                "a backup.",
                name=file.name,
            )
        files += [file] if (file.format is None) == sources else []
    return files


def alterations(warehouse: Warehouse, signed: Signature) -> Iterator[Message]:
    """Whatever of the signature, its advice and its files is not as it was signed."""
    with warehouse.read() as connection:
        files = _files(warehouse, signed)
        [(seal,)] = connection.execute(
            "SELECT seal FROM store.signatures WHERE (stock, year, version) = (?, ?, ?)",
            [signed.stock, signed.year, signed.version],
        ).fetchall()
        sealed = _seal(warehouse, signed, {file.name: sha256 for file, sha256 in files})
    for file, sha256 in files:
        if _sha256(file.content) != sha256:
            yield N_("{name} no longer matches its checksum", name=file.name)
    if seal != sealed:
        yield N_("the signature, its advice or its list of files has been altered")


def _files(warehouse: Warehouse, signed: Signature) -> list[tuple[SignedFile, str]]:
    with warehouse.read() as connection:
        rows = connection.execute(
            """
            SELECT name, content, language, format, sha256 FROM store.signed_files
            WHERE (stock, year, version) = (?, ?, ?) ORDER BY rowid
            """,
            [signed.stock, signed.year, signed.version],
        ).fetchall()
    return [(SignedFile(*row[:-1]), row[-1]) for row in rows]


def _seal(warehouse: Warehouse, signed: Signature, checksums: Mapping[str, str]) -> str:
    """It tells of damage or a slip of SQL. It is no proof against someone who means to forge."""
    with warehouse.read() as connection:
        query = "SELECT tac_t, document FROM store.advice WHERE advice = ?"
        advice = connection.execute(query, [signed.advice]).fetchall()
        query = "SELECT document FROM store.evaluations WHERE evaluation = ?"
        tested = connection.execute(query, [signed.evaluation]).fetchall()
    who = (
        signed.stock,
        signed.year,
        signed.version,
        signed.signed_by,
        signed.signed_at.isoformat(),
    )
    whole = [*who, list(signed.runs), advice, sorted(checksums.items()), *tested]
    return _sha256(json.dumps(whole).encode("ascii"))


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()

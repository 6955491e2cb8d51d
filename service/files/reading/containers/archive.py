"""Unpacks the ZIP archive of an XLSX, XLSB or ODS workbook, within the size limit."""

import io
import posixpath
import zipfile

from service.files.reading.containers.failures import damaged, password_protected
from service.files.reading.containers.xml_events import elements, refuse_declarations
from service.files.reading.refusals import too_large

SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")
_MOST_PARTS = 10_000
_CHUNK = 2**20
_ENCRYPTED = 0x1


def inflate(content: bytes, most_bytes: int) -> dict[str, bytes]:
    """The parts that may hold cells, by name.

    The bytes are counted as they come, since the sizes that an archive declares may be false.
    """
    parts, room = {}, most_bytes
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if len(archive.infolist()) > _MOST_PARTS:
            raise too_large("The workbook has too many parts. Save the jobs' sheet on its own.")
        for entry in archive.infolist():
            if entry.flag_bits & _ENCRYPTED:
                raise password_protected()
            # Python cannot bound the output of the other methods, which no workbook uses.
            if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise damaged()
            entry.file_size = most_bytes + 2 * _CHUNK  # zipfile would stop at the declared size.
            chunks = []
            with archive.open(entry) as stream:
                while chunk := stream.read(_CHUNK):
                    chunks.append(chunk)
                    if (room := room - len(chunk)) < 0:
                        detail = f"The workbook inflates to over {most_bytes:,} bytes."
                        raise too_large(f"{detail} Save the jobs' sheet as CSV, or split it.")
            name = entry.filename
            if name.lower().endswith((".xml", ".rels", ".bin")) and len(name) < 1000:
                parts[name] = b"".join(chunks)
                if not name.lower().endswith(".bin"):
                    refuse_declarations(parts[name])
    return parts


def by_plain_name(parts: dict[str, bytes]) -> dict[str, bytes]:
    """The parts by names in lower case with forward slashes, as Excel minds neither."""
    return {name.replace("\\", "/").lower(): part for name, part in parts.items()}


def related(parts: dict[str, bytes], source: str, kind: str) -> dict[str, str]:
    """The plain names of the parts of one kind that a part refers to, by the reference's id."""
    folder, name = posixpath.split(source)
    links = elements(parts.get(f"{folder}/_rels/{name}.rels", b""), {"Relationship"})
    return {
        link["Id"]: posixpath.normpath(posixpath.join(folder, link["Target"])).lstrip("/").lower()
        for _, link in links
        if link.get("Type", "").endswith(f"/{kind}")
    }

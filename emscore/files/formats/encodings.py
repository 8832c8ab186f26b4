"""From a text file's bytes to UTF-8."""

import codecs
import re

from charset_normalizer import from_bytes

from emscore.errors import InputError
from emscore.files.formats.source import Source
from emscore.messages import see

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# The commonest first, which wins a tie. Thai is left to the user: any bytes pass for it.
_CODE_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257, 1258)]
_CODE_PAGES += ["cp932", "gbk", "cp949", "cp950"]
_SAMPLE_BYTES = 1 << 20


def as_utf8(source: Source) -> bytes:
    """The text in UTF-8, with no byte-order mark."""
    data = source.data.removeprefix(codecs.BOM_UTF8)
    encoding = _wide_encoding(data)
    if encoding is None and re.search(rb"[\x00-\x08\x0e-\x19]{3}|\A%PDF|\A\x89PNG", data[:64]):
        raise InputError(
            f"{source.name} is not in a format that can be read. Save it as CSV, Excel, GeoJSON, "
            "TopoJSON, GeoPackage, KML, Parquet or a zipped shapefile."
        )
    encoding = encoding or narrow_encoding(source, data)
    if encoding != "utf-8":
        try:
            data = data.decode(encoding).encode()
        except UnicodeError as error:
            raise InputError(
                f"{source.name} is not valid {encoding} text. Name its encoding {see('encoding')}, "
                "or save it as UTF-8."
            ) from error
    return data


def with_unix_lines(data: bytes) -> bytes:
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in data else data


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each digit and separator.
    even, odd = data[0:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) / 4 and not min(even, odd):
        return "utf-16-be" if even else "utf-16-le"
    return None


def narrow_encoding(source: Source, data: bytes) -> str:
    """UTF-8 if the bytes are that, else the user's encoding, else a guess that is reported."""
    try:
        if not data.isascii():
            data.decode()
    except UnicodeDecodeError as error:
        first = error.start
    else:
        return "utf-8"
    if source.reading.encoding:
        return source.reading.encoding
    start = max(data.rfind(b"\n", 0, first), data.rfind(b"\r", 0, first)) + 1
    place = f"line {len(data[: first + 1].splitlines())}"
    excerpt = data[max(start, first - 30) : first + 30].splitlines()[0]
    loose = data[max(0, start - _SAMPLE_BYTES) : start + _SAMPLE_BYTES].decode(errors="replace")
    if 2 * loose.count("\ufffd") <= len(re.findall("[^\x00-\x7f]", loose)):
        raise InputError(
            f"{source.name}, {place}: {excerpt.decode(errors='replace')!r} has a letter that is "
            "not UTF-8, though others in the file are. Type it again and save the file as UTF-8, "
            f"or name the file's encoding {see('encoding')}."
        )
    encoding = _likeliest_code_page(data[start : start + _SAMPLE_BYTES])
    source.reading.warn(
        f"{source.name} does not say how its letters are encoded. It was read as {encoding}, so "
        f"{place} has {excerpt.decode(encoding, 'ignore').strip()!r}. If that looks wrong, name "
        f"the encoding {see('encoding')} or save the file as UTF-8."
    )
    return encoding


def _likeliest_code_page(sample: bytes) -> str:
    # Digits and separators say nothing about the language, and drown the words that do.
    words = [w for w in re.split(rb'[\x00-\x1f,;"]+|  +', sample) if not w.isascii()]
    matches = from_bytes(b" ".join(words[:2000]), cp_isolation=_CODE_PAGES)
    if (best := matches.best()) is None:
        return "cp1252"
    tied = {
        page
        for match in matches
        if match.chaos <= best.chaos and match.coherence >= best.coherence
        for page in match.could_be_from_charset
    }
    return next((page for page in _CODE_PAGES if page in tied), best.encoding)

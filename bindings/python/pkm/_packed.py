"""Packed sequences, and every way to make one."""

from collections.abc import Sized
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from ._c import address, check, ffi, lib
from ._errors import releases_buffers
from ._symbols import (
    DNA,
    WIDEST,
    Array,
    Bases,
    Biopython,
    Buffer,
    Symbols,
    Values,
    integers,
    is_biopython,
    is_untyped,
    natural,
    split_mask,
    str_of,
)


class Packed:
    """A view of symbols of `bits` bits each, 1 to 32, that lie in `data` with no gaps.

    Neither this nor a slice of it copies a contiguous buffer. A strided one, such as `array[::2]`,
    is copied once, so later changes to it are not seen.

    Args:
        length: The number of symbols. By default as many as `data` holds after `offset`.
        offset: Symbols to skip at the start of `data` and of `unknown`.
        signed: Symbols are two's complement.
        msb_first: Bits count from each byte's highest, and a symbol's first bit is its highest.
        unknown: One bit per symbol, in the bit order of `data`. A set bit marks a symbol of a text
            as unknown, and one of a pattern as wild.
        bases: For DNA, what 0 to 3 stand for: "ACGT", or "TCAG" as in UCSC .2bit files.
    """

    __slots__ = ("_data", "_fields", "_seq", "_symbols", "_unknown")

    @releases_buffers
    def __init__(
        self,
        data: Buffer,
        bits: int,
        length: int | None = None,
        *,
        offset: int = 0,
        signed: bool = False,
        msb_first: bool = False,
        unknown: Buffer | None = None,
        bases: Bases | None = None,
    ) -> None:
        bits, offset = _width(bits), natural("offset", offset)
        if bases not in (None, "ACGT", "TCAG"):
            raise ValueError(f"bases must be 'ACGT' or 'TCAG', not {bases!r}")
        if bases and (bits != 2 or signed):
            raise ValueError("bases needs unsigned symbols of 2 bits")
        self._symbols = Symbols(bits, bool(signed), bases)
        self._data = address(_raw(data))
        self._unknown = address(None if unknown is None else _raw(unknown))

        # The C library cannot know where a buffer ends.
        room = len(self._data) * 8 // bits
        length = max(room - offset, 0) if length is None else natural("length", length)
        end = offset + length
        if end > room:
            raise ValueError(f"data holds {room} symbols, but offset and length need {end}")
        if unknown is not None and end > len(self._unknown) * 8:
            raise ValueError(f"unknown holds {len(self._unknown) * 8} bits, but {end} are needed")
        self._fields = (self._data, length, offset, bits, _flags(signed, msb_first), self._unknown)
        self._seq = ffi.new("pkm_seq *", self._fields)

    @property
    def bits(self) -> int:
        """The width of a symbol."""
        return self._symbols.bits

    @property
    def signed(self) -> bool:
        """Whether symbols are two's complement."""
        return self._symbols.signed

    @property
    def data(self) -> memoryview:
        """The whole buffer, also for a slice."""
        return memoryview(ffi.buffer(self._data)).toreadonly()

    def unpack(self) -> Array:
        """The symbols, in the narrowest integer type; a masked array if some are unknown."""
        wide = np.empty(len(self), np.uint32)
        check(lib.pkm_unpack(self._seq, address(wide, "uint32_t[]"), len(wide)))
        values = wide.astype(self._symbols.dtype)
        if self._unknown:
            view = self._view(0, len(self))
            mask = Packed(
                view["unknown"], 1, len(self), offset=view["offset"], msb_first=view["msb_first"]
            )
            if (marked := mask.unpack()).any():
                return np.ma.masked_array(values, marked)
        return values

    def __len__(self) -> int:
        return int(self._seq.len)

    def __getitem__(self, part: slice) -> "Packed":
        if not isinstance(part, slice) or part.step not in (None, 1):
            raise TypeError("a Packed takes only slices without a step; unpack() gives its symbols")
        start, stop, _ = part.indices(len(self))
        return Packed(**self._view(start, max(start, stop)))

    def __reduce__(self) -> tuple[Any, ...]:
        view = self._view(0, len(self))
        view.update((name, bytes(view[name])) for name in ("data", "unknown") if name in view)
        return partial(Packed, **view), ()

    def __repr__(self) -> str:
        return f"<pkm.Packed: {self._symbols}, length {len(self)}>"

    def _view(self, start: int, stop: int) -> dict[str, Any]:
        """The arguments that make a slice, with buffers cut to the bytes that it needs."""
        # Eight symbols are a whole number of bytes, in the data and in the mask.
        group, offset = divmod(self._seq.offset + start, 8)
        end = self._seq.offset + stop
        view = self._symbols._asdict() | {
            "data": self.data[group * self.bits : _size(end, self.bits)],
            "length": stop - start,
            "offset": offset,
            "msb_first": bool(self._seq.flags & lib.PKM_MSB_FIRST),
        }
        if self._unknown:
            view["unknown"] = memoryview(ffi.buffer(self._unknown))[group : _size(end, 1)]
        return view


Text: TypeAlias = Packed | str | Biopython | Values


@releases_buffers
def pack(values: Values, bits: int, *, signed: bool = False, msb_first: bool = False) -> Packed:
    """Packs integers to `bits` bits each. The masked values of a masked array become unknown."""
    return pack_as(Symbols(_width(bits), signed), integers(values), msb_first)


@releases_buffers
def dna(letters: str | Biopython | Buffer) -> Packed:
    """Packs DNA to 2 bits a base.

    Either case will do, and U stands for T. N and the other IUPAC ambiguity codes become unknown.
    """
    plain = str_of(letters)
    codes = _ascii(plain)
    data = np.empty(_size(len(codes), 2), np.uint8)
    unknown = np.empty(_size(len(codes), 1), np.uint8)
    refused = ffi.new("size_t *")
    outputs = address(data), len(data), address(unknown), len(unknown), refused
    status = lib.pkm_dna_pack(address(codes), len(codes), 0, *outputs)
    _check_letters(status, plain if isinstance(plain, str) else codes, refused[0])
    return Packed(data, 2, len(codes), unknown=unknown if unknown.any() else None, bases=DNA.bases)


def dna_classes(letters: str, bases: Bases | None, reverse: bool) -> bytes:
    """For each IUPAC letter, or each of the reverse complement, the set of its bases as bits."""
    flags = lib.PKM_DNA_UCSC * (bases == "TCAG") | lib.PKM_DNA_REVERSE_COMPLEMENT * reverse
    codes, classes, refused = _ascii(letters), bytearray(len(letters)), ffi.new("size_t *")
    outputs = address(classes), len(classes), refused
    status = lib.pkm_dna_classes(address(codes), len(codes), flags, *outputs)
    _check_letters(status, letters, refused[0])
    return bytes(classes)


def as_packed(text: Text, expected: Symbols | None = None) -> Packed:
    """A view of `text`, or a copy where the C library cannot read it as it lies.

    `expected` decides the type of plain numbers, and whether an array of characters is DNA.
    """
    if isinstance(text, Packed):
        return text
    is_characters = isinstance(text, np.ndarray) and text.dtype == "S1"
    if (
        isinstance(text, str)
        or is_biopython(text)
        or (is_characters and expected and expected.bases)
    ):
        return dna(text)  # type: ignore[arg-type]
    if isinstance(text, list | tuple) and text and isinstance(text[0], Sized):
        raise TypeError("expected one text, not a list of them; Searcher.search_records takes many")
    array = integers(text)
    if is_untyped(text):
        return pack_as(expected or WIDEST, array)
    signed = array.dtype.kind == "i"
    if array.itemsize > 4:
        return pack_as(Symbols(32, signed), array)

    values, mask = split_mask(array)
    big_endian = array.dtype.str.startswith(">")
    return Packed(
        np.ascontiguousarray(values),
        8 * array.itemsize,
        signed=signed,
        msb_first=big_endian,
        unknown=_pack_mask(mask, big_endian),
    )


def pack_as(symbols: Symbols, array: Array, msb_first: bool = False) -> Packed:
    values, mask = split_mask(array)
    if mask is not None:
        values = np.where(mask, 0, values)
    symbols.check(values)
    wide = values.astype(np.uint32)
    data = np.zeros(_size(len(wide), symbols.bits), np.uint8)
    layout = symbols.bits, _flags(symbols.signed, msb_first)
    outputs = address(data), len(data), ffi.NULL
    check(lib.pkm_pack(address(wide, "uint32_t[]"), len(wide), *layout, *outputs))
    unknown = _pack_mask(mask, msb_first)
    return Packed(data, length=len(wide), msb_first=msb_first, unknown=unknown, **symbols._asdict())


def join(parts: list[Array]) -> Array:
    """One array of all `parts`, which is masked if one of them is."""
    is_plain = all(type(part) is np.ndarray for part in parts)
    joined: Array = np.concatenate(parts) if is_plain else np.ma.concatenate(parts)
    return joined


def _width(bits: int) -> int:
    if not 1 <= natural("bits", bits) <= 32:
        raise ValueError(f"bits must be 1 to 32, not {bits}")
    return int(bits)


def _size(length: int, bits: int) -> int:
    return (length * bits + 7) // 8


def _flags(signed: bool, msb_first: bool) -> int:
    return int((lib.PKM_SIGNED if signed else 0) | (lib.PKM_MSB_FIRST if msb_first else 0))


def _raw(buffer: Buffer) -> Array:
    if is_untyped(buffer):
        raise TypeError("Packed takes a buffer; pkm.pack packs a list of values")
    return np.ascontiguousarray(integers(buffer))


def _pack_mask(mask: Array | None, msb_first: bool) -> Array | None:
    return None if mask is None else np.packbits(mask, bitorder="big" if msb_first else "little")


def _ascii(letters: str | Buffer) -> bytes | Array:
    if isinstance(letters, str):
        # What is not ASCII becomes one "?", which is then refused at the same index.
        return letters.encode("ascii", "replace")
    codes, mask = split_mask(integers(letters))
    if codes.itemsize != 1:
        raise TypeError(f"DNA letters must be a str or bytes, not {codes.dtype}")
    return np.ascontiguousarray(codes if mask is None else np.where(mask, ord("N"), codes))


def _check_letters(status: int, letters: str | bytes | Array, index: int) -> None:
    if status == lib.PKM_ERR_LETTER:
        letter = letters[index] if isinstance(letters, str) else bytes(letters[index : index + 1])
        raise ValueError(f"the letter {letter!r} at index {index} is no IUPAC nucleotide code")
    check(status)

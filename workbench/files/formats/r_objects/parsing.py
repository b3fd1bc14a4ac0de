"""R's serialization format (R Internals, section 1.8). Code is stepped over, and never run."""

import struct
from dataclasses import replace

import numpy as np

from yearclass.workbench.core.problems import StockError
from yearclass.workbench.files.formats.r_objects.unpacking import damaged, unpacked
from yearclass.workbench.files.formats.r_objects.values import CODE, NULL, RValue, number_text

MOST_ITEMS, MOST_DEPTH = 4_000_000, 250

# R's codes for its types, and those that only the format uses.
_SYMBOL, _PAIRLIST, _CLOSURE, _ENVIRONMENT, _PROMISE, _CALL = 1, 2, 3, 4, 5, 6
_SPECIAL, _BUILTIN, _STRING, _LOGICAL, _INTEGER, _REAL, _COMPLEX = 7, 8, 9, 10, 13, 14, 15
_TEXT, _DOTS, _LIST, _EXPRESSION, _BYTE_CODE, _POINTER, _WEAK, _RAW = 16, 17, 19, 20, 21, 22, 23, 24
_S4, _ALTREP, _ATTRIBUTED_PAIRLIST, _ATTRIBUTED_CALL = 25, 238, 239, 240
_REPEAT, _FIRST_OF_REPEATS, _NIL, _REFERENCE = 243, 244, 254, 255
_PAIRS = frozenset((_PAIRLIST, _CLOSURE, _PROMISE, _CALL, _DOTS))
_CODE_PAIRS = frozenset((_PAIRLIST, _CALL, _ATTRIBUTED_PAIRLIST, _ATTRIBUTED_CALL))
_NAMED_ENVIRONMENTS = (247, 248, 249)
_MARKERS = (241, 242, 250, 251, 252, 253)
"""The global, base and empty environments, and the marks of a missing value."""
_HAS_ATTRIBUTES, _HAS_TAG, _LATIN1 = 1 << 9, 1 << 10, 1 << 14


def read_objects(data: bytes, name: str) -> dict[str, RValue]:
    """Return a workspace's objects by name, or an .rds file's one object with no name."""
    whole = unpacked(data, name)
    is_workspace = whole.startswith(b"RD")
    if whole[2 if is_workspace else 0] == ord("A"):
        raise StockError(f"{name} was saved with ascii = TRUE. Save it again without that.")
    try:
        value = _Parser(whole, 5 if is_workspace else 0, name).whole()
    except StockError:
        raise
    except RecursionError:
        raise _too_deep(name) from None
    except (struct.error, IndexError, ValueError):
        raise damaged(name) from None
    return dict(value.items()) if is_workspace else {"": value}


def _too_deep(name: str) -> StockError:
    return StockError(f"{name} has objects nested over the limit of {MOST_DEPTH} deep.")


class _Parser:
    def __init__(self, data: bytearray, start: int, name: str) -> None:
        self.data, self.at, self.name = data, start + 2, name
        self.order = ">" if data[start] == ord("X") else "<"
        self._unpack = struct.Struct(f"{self.order}i").unpack_from
        self.references: list[RValue] = []
        self.items_left = MOST_ITEMS

    def whole(self) -> RValue:
        version, _, _ = self.integer(), self.integer(), self.integer()
        if version == 3:
            self.take(self.integer())  # The name of the writer's encoding.
        return self.item(0)

    def integer(self) -> int:
        self.at += 4
        value: int = self._unpack(self.data, self.at - 4)[0]
        return value

    def take(self, size: int) -> int:
        """Step over so many bytes, and return where they start."""
        if not 0 <= size <= len(self.data) - self.at:
            raise damaged(self.name)
        self.at += size
        return self.at - size

    def length(self, least_size: int) -> int:
        """Read a vector's length. Each element takes `least_size` bytes or more."""
        count = self.integer()
        if not 0 <= count * least_size <= len(self.data) - self.at:
            raise damaged(self.name)
        return count

    def spend(self, items: int) -> None:
        self.items_left -= items
        if self.items_left < 0:
            raise StockError(
                f"{self.name} holds over the limit of {MOST_ITEMS:,} items. "
                "In R, save the stock or the fit in a file of its own."
            )

    def item(self, depth: int, flags: int | None = None) -> RValue:
        flags = self.integer() if flags is None else flags
        code = flags & 255
        if code == _NIL:
            return NULL
        if code == _REFERENCE:
            return self.references[(flags >> 8 or self.integer()) - 1]
        if code in _MARKERS:
            return CODE
        if depth > MOST_DEPTH:
            raise _too_deep(self.name)
        self.spend(1)
        if code in _PAIRS:
            return self.pairlist(depth + 1, flags)
        if code == _ENVIRONMENT:
            return self.environment(depth + 1)
        if code == _ALTREP:
            return self.altrep(depth + 1)
        value = self.contents(depth + 1, flags)
        if flags & _HAS_ATTRIBUTES:
            value.attributes = dict(self.item(depth + 1).items())
        return value

    def contents(self, depth: int, flags: int) -> RValue:
        code = flags & 255
        if code in (_LOGICAL, _INTEGER, _REAL):
            kind = np.dtype(self.order + ("f8" if code == _REAL else "i4"))
            count = self.length(kind.itemsize)
            start = self.take(count * kind.itemsize)
            return RValue("numbers", np.frombuffer(self.data, kind, count, start))
        if code == _SYMBOL:
            self.references.append(symbol := RValue("symbol", self.string(self.integer()) or ""))
            return symbol
        if code == _TEXT:
            return RValue("text", self.strings())
        if code in (_LIST, _EXPRESSION):
            self.spend(count := self.length(4))
            elements = []
            for _ in range(count):
                elements.append(self.item(depth))
            return RValue("list", elements)
        if code == _STRING:
            return RValue("text", [self.string(flags)])
        if code == _S4:
            return RValue("s4")
        self.step_over(depth, code)
        return RValue("code")

    def step_over(self, depth: int, code: int) -> None:
        if code in (_POINTER, _WEAK, *_NAMED_ENVIRONMENTS):
            self.references.append(CODE)
        if code == _POINTER:
            self.item(depth)
            self.item(depth)
        elif code in _NAMED_ENVIRONMENTS:
            self.integer()
            self.strings()
        elif code in (_SPECIAL, _BUILTIN, _RAW, _COMPLEX):
            self.take(self.integer() * (16 if code == _COMPLEX else 1))
        elif code == _BYTE_CODE:
            self.integer()  # How many calls are repeated in it.
            self.byte_code(depth)
        elif code != _WEAK:
            raise damaged(self.name)

    def string(self, flags: int) -> str | None:
        if flags & 255 != _STRING:
            raise damaged(self.name)
        if (size := self.integer()) == -1:
            return None
        raw = self.data[self.take(size) : self.at]
        try:
            return raw.decode("cp1252" if flags & _LATIN1 else "utf-8")
        except UnicodeDecodeError:
            return raw.decode("cp1252", errors="replace")

    def strings(self) -> list[str | None]:
        self.spend(count := self.length(8))
        return [self.string(self.integer()) for _ in range(count)]

    def pairlist(self, depth: int, flags: int) -> RValue:
        """Read a chain of pairs. Calls and functions are stored as such chains too."""
        code, names, elements = flags & 255, [], []
        while flags & 255 in _PAIRS:
            self.spend(1)
            if flags & _HAS_ATTRIBUTES:
                self.item(depth)
            tag = self.item(depth) if flags & _HAS_TAG else NULL
            names.append(tag.data if tag.kind == "symbol" else "")
            elements.append(self.item(depth))
            flags = self.integer()
        self.item(depth, flags)
        if code == _PAIRLIST:
            return RValue("list", elements, {"names": RValue("text", names)})
        # An argument that has been evaluated is a promise with its value, as a fit's map is.
        return elements[0] if code == _PROMISE else CODE

    def environment(self, depth: int) -> RValue:
        self.integer()  # Whether it is locked.
        self.references.append(value := RValue("environment", []))
        self.item(depth)  # The enclosing environment.
        frame, buckets = self.item(depth), self.item(depth)
        self.item(depth)  # Its attributes.
        found: dict[str, RValue] = {}
        for each in (frame, *buckets.elements):
            self.spend(len(each.data))
            found.update(each.items())
        value.data, value.attributes = [*found.values()], {"names": RValue("text", [*found])}
        return value

    def altrep(self, depth: int) -> RValue:
        """Read a vector that R keeps in a short form: a sequence, or a wrapper round another."""
        about, state, attributes = self.item(depth), self.item(depth), self.item(depth)
        form, inner = str(about.elements[0].data), next(iter(state.elements), NULL)
        value = CODE
        if form in ("compact_intseq", "compact_realseq"):
            count, first, step = state.numbers.tolist()
            if 0 <= count <= MOST_ITEMS and abs(first) + abs(step) < 1e15:
                self.spend(int(count) // 4)
                value = RValue("numbers", first + step * np.arange(int(count)))
        elif form == "deferred_string":
            self.spend(len(inner.data))
            value = RValue("text", [number_text(each) for each in inner.numbers.tolist()])
        elif form.startswith("wrap_"):
            value = inner
        return replace(value, attributes=dict(attributes.items()))

    def byte_code(self, depth: int) -> None:
        if depth > MOST_DEPTH:
            raise _too_deep(self.name)
        self.item(depth)
        self.spend(count := self.length(4))
        for _ in range(count):
            if (code := self.integer()) == _BYTE_CODE:
                self.byte_code(depth + 1)
            else:
                self.constant(depth + 1, code)

    def constant(self, depth: int, code: int) -> None:
        """Step over one constant of byte code. A call there is a chain that may be repeated."""
        if depth > MOST_DEPTH:
            raise _too_deep(self.name)
        while code in _CODE_PAIRS or code == _FIRST_OF_REPEATS:
            self.spend(1)
            if code == _FIRST_OF_REPEATS:
                _, code = self.integer(), self.integer()
            if code in (_ATTRIBUTED_PAIRLIST, _ATTRIBUTED_CALL):
                self.item(depth)
            self.item(depth)  # The tag.
            self.constant(depth + 1, self.integer())
            code = self.integer()
        if code == _REPEAT:
            self.integer()
        else:
            self.item(depth)

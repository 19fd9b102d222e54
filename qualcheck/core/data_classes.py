"""The standard `dataclass`, at a quarter of its cost to start-up.

For each frozen class the standard one compiles six methods. Here only `__init__` is compiled.
"""

import dataclasses
from dataclasses import FrozenInstanceError, field, fields, is_dataclass, replace
from operator import attrgetter
from reprlib import recursive_repr
from typing import TYPE_CHECKING, Any

__all__ = ["dataclass", "field", "fields", "replace"]


def _frozen(cls: type[Any], kw_only: bool) -> type[Any]:
    cls.__doc__ = cls.__doc__ or cls.__name__  # or one is made from its signature, slowly
    dataclasses.dataclass(cls, repr=False, eq=False, kw_only=kw_only)
    cls.__dataclass_params__.frozen = True  # for its subclasses
    names, compared = {each.name for each in fields(cls)}, [each.name for each in fields(cls) if each.compare]
    values = attrgetter("__class__.__name__", *compared)  # the name makes a tuple of a single field too

    def set_once(self: object, name: str, value: object) -> None:
        if name in self.__dict__ or name not in names:
            _refuse_change(self, name)
        self.__dict__[name] = value

    methods = {
        "__setattr__": set_once,
        "__delattr__": _refuse_change,
        "__eq__": lambda a, b: (a is b or values(a) == values(b)) if type(a) is type(b) else NotImplemented,
        "__hash__": lambda self: hash(values(self)),
        "__repr__": _shown,
    }
    for name in methods.keys() - vars(cls).keys():
        setattr(cls, name, methods[name])
    return cls


def _refuse_change(self: object, name: str) -> None:
    raise FrozenInstanceError(f"cannot change field {name!r}")


@recursive_repr()
def _shown(self: Any) -> str:
    shown = (f"{each.name}={getattr(self, each.name)!r}" for each in fields(self) if each.repr)
    return f"{type(self).__qualname__}({', '.join(shown)})"


if TYPE_CHECKING:
    from dataclasses import dataclass
else:

    def dataclass(cls=None, /, *, kw_only=False, **options):
        def made(cls):
            if options == {"frozen": True} and not is_dataclass(cls) and "__eq__" not in vars(cls):
                return _frozen(cls, kw_only)
            return dataclasses.dataclass(cls, kw_only=kw_only, **options)

        return made(cls) if cls else made

"""The types that every subject is built from. This package imports no subject."""

from importlib import import_module

from yearclass.workbench.core.stock import Stock


class _SetOnImport:
    """Stands in for an attribute of `Stock`, and on first use imports the module that sets it."""

    def __init__(self, name: str, module: str) -> None:
        self._name, self._module = name, module

    def __get__(self, stock: Stock | None, owner: type) -> object:
        import_module(self._module)
        if vars(Stock)[self._name] is self:
            raise AttributeError(f"Stock.{self._name} is not set until {self._module} is loaded.")
        return vars(Stock)[self._name]


for _name, _module in (("declared", "catalogue"), ("replace_table", "api")):
    setattr(Stock, _name, _SetOnImport(_name, f"yearclass.workbench.{_module}"))

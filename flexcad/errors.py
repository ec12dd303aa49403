"""The exceptions under the module name that the first release's tracebacks and warning filters gave them."""

from .inputs.errors import FlexcadError, FlexcadWarning, InputError

__all__ = ["FlexcadError", "FlexcadWarning", "InputError"]

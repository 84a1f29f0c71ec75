"""Rich display for notebooks."""

from collections.abc import Callable
from typing import ClassVar


class Displayable:
    """Shows as HTML in Jupyter. The package sets `renderer`, since the model knows nothing of reports."""

    renderer: ClassVar[Callable[[object], str]]

    def _repr_html_(self) -> str:
        return Displayable.renderer(self)

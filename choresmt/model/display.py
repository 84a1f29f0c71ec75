"""Rich display for notebooks."""


class Displayable:
    """Shows as HTML in Jupyter. The import is deferred, since the model must load without the reports."""

    def _repr_html_(self) -> str:
        from choresmt.report.html import fragment

        return fragment(self)

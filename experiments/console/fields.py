"""Form fields that take what people really type and send."""

from typing import Any

from django import forms
from django.core.files import File


class DecimalField(forms.DecimalField):
    """A decimal field that accepts 7,2 as well as 7.2."""

    widget = forms.TextInput({"inputmode": "decimal"})

    def to_python(self, value: Any) -> Any:
        return super().to_python(value.replace(",", ".") if isinstance(value, str) else value)


class LimitedFileField(forms.FileField):
    """A file field with a size limit, which the page checks before sending and the server after."""

    def __init__(self, largest: int, **options: Any) -> None:
        super().__init__(**options)
        self.largest = self.widget.attrs["data-largest"] = largest

    def to_python(self, data: "File[bytes] | None") -> "File[bytes] | None":
        if data and data.size > self.largest:
            raise forms.ValidationError(f"The limit is {self.largest // 10**6} MB.")
        return super().to_python(data)


def choices(*names: str) -> list[tuple[str, str]]:
    return [(name, name.replace("-", " ").capitalize()) for name in names]

"""Messages in a saved study: template and values, so that they open in any language."""

from pydantic import BaseModel, ConfigDict

from railrisk.core.messages import Level, Message, assumption
from railrisk.core.text import Text, joined

# Templates that repeat each other's values could otherwise fill the memory from a small file.
_LONGEST_TEXT = 10_000_000


class StoredText(BaseModel):
    model_config = ConfigDict(extra="forbid", ser_json_inf_nan="constants")

    template: str
    values: "dict[str, int | float | str | StoredText]" = {}
    plural_template: str = ""
    context: str = ""

    @classmethod
    def of(cls, text: Text) -> "StoredText":
        values = {n: cls.of(v) if isinstance(v, Text) else v for n, v in text.values.items()}
        return cls(
            template=text.template,
            values=values,
            plural_template=text.plural_template,
            context=text.context,
        )

    def text(self) -> Text:
        """The text that was stored. Raises ValueError where template and values do not fit."""
        values = {n: v.text() if isinstance(v, StoredText) else v for n, v in self.values.items()}
        longest = max((len(str(value)) for value in values.values()), default=0)
        if (self.template + self.plural_template).count("{") * longest > _LONGEST_TEXT:
            raise ValueError("too long")
        try:
            return Text(self.template, values, self.plural_template, self.context)
        except (KeyError, TypeError, OverflowError) as error:
            raise ValueError("no value for a placeholder") from error


class StoredMessage(BaseModel):
    model_config = ConfigDict(extra="forbid")

    code: str
    level: Level
    text: StoredText
    file: str = ""

    @classmethod
    def of(cls, message: Message) -> "StoredMessage":
        text = StoredText.of(message.text)
        return cls(code=message.code, level=message.level, text=text, file=message.file)

    def message(self) -> Message:
        return Message(self.code, self.level, self.text.text(), self.file)


def from_format_1(notice: str) -> Message:
    """The message for a notice of format 1, which kept only the English and showed it folded."""
    return assumption("saved_notice", joined([notice]))

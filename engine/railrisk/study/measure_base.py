"""What all kinds of measure have in common."""

from abc import abstractmethod
from typing import Annotated, ClassVar

from pydantic import BaseModel, ConfigDict, Field, StringConstraints, model_validator

from railrisk.core.text import Text
from railrisk.study.editing import NetworkEditor
from railrisk.study.ids import LONGEST_ID, first_id

LONGEST_NAME = 200
Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_NAME)
]


class BaseMeasure(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    LABEL: ClassVar[Text]
    # Why it may find nothing to change.
    IDLE: ClassVar[Text]

    name: Name
    enabled: bool = True
    id: str = Field(default="", max_length=LONGEST_ID)

    @model_validator(mode="before")
    @classmethod
    def _with_an_id(cls, fields: object) -> object:
        if isinstance(fields, dict) and not fields.get("id"):
            return fields | {"id": first_id(str(fields.get("name")))}
        return fields

    @abstractmethod
    def edit(self, editor: NetworkEditor) -> None: ...

    @abstractmethod
    def action(self) -> Text:
        """What it does, without the place."""

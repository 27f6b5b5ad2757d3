"""What the models of replies are made of."""

from typing import Any

from pydantic import BaseModel, ConfigDict, Field


class Closed(BaseModel):
    model_config = ConfigDict(extra="forbid")


def told(description: str) -> Any:
    return Field(description=description)


def sometimes(description: str) -> Any:
    """A member that is left out where it does not apply."""
    return Field(default_factory=lambda: None, description=description)


class Choice(Closed):
    """One way to read a file. The likeliest comes first."""

    label: str = told("The choice in words, for a button.")
    options: dict[str, str] = told("What to add to the query, to read the file in this way.")

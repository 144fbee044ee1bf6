"""What was asked for at submit, as the jobs read it."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Base64Bytes, BaseModel, TypeAdapter

from quakesweep.config.slurm_profile import SlurmProfile
from quakesweep.io.document import Document


class JobRequest(BaseModel):
    study: Path
    engine: Literal["native", "opensees"] | None
    optimise: bool = False
    needs_opensees: bool  # for the study's own runs
    audited: bool = False
    versions: dict[str, str]
    profile_path: Path
    profile_text: str  # so that editing the file does not change a study in the queue
    extensions: Base64Bytes = b""  # those that were registered by a function, pickled

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.model_validate_json(path.read_bytes())

    @property
    def document(self) -> Document:
        return Document(self.profile_path, self.profile_text)

    @property
    def profile(self) -> SlurmProfile:
        return self.document.parse(TypeAdapter(SlurmProfile))

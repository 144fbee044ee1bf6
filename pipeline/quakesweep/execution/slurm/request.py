"""The request that `submit` saves for the jobs to read."""

from pathlib import Path
from typing import Literal, Self

from pydantic import Base64Bytes, BaseModel, TypeAdapter

from quakesweep.config.slurm_profile import SlurmProfile
from quakesweep.io.document import Document


class JobRequest(BaseModel):
    """The study, options, package versions and Slurm profile that were submitted."""

    study: Path
    engine: Literal["native", "opensees"] | None
    optimise: bool = False
    needs_opensees: bool  # for the study's own runs
    audited: bool = False
    versions: dict[str, str]
    profile_path: Path
    profile_text: str  # so that editing the file does not change a study in the queue
    extensions: Base64Bytes = b""  # the extensions that were registered by a function call, pickled

    @classmethod
    def read(cls, path: Path) -> Self:
        return cls.model_validate_json(path.read_bytes())

    @property
    def document(self) -> Document:
        return Document(self.profile_path, self.profile_text)

    @property
    def profile(self) -> SlurmProfile:
        return self.document.parse(TypeAdapter(SlurmProfile))

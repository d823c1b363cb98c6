"""How a long stage keeps its progress without knowing about files."""

from collections.abc import Callable, Mapping

import numpy as np

Arrays = Mapping[str, np.ndarray]


class Checkpoint:
    """Keeps nothing. A run with a folder gets a subclass that does."""

    def load(self, stage: str) -> Arrays | None:
        """What `stage` last saved for these same inputs."""
        return None

    def save(self, stage: str, arrays: Callable[[], Arrays]) -> None:
        """Offer the stage's progress. `arrays` is called only if it is time to save."""

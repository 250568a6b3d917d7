"""Storing a regrade in the exam's folder, so that a run that fails leaves that folder as it was."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from grader.exams.answer_keys import key_paths
from grader.exams.manifest import MANIFEST, Manifest, save_manifest
from grader.files.atomic_write import write_bytes
from grader.results.folder import in_use, scratch_folder

_ASIDE = MANIFEST.with_name(".keelmark-regrading")


@contextmanager
def regrade_stored(manifest: Manifest, exam_folder: Path) -> Iterator[None]:
    """Around the publishing of the results. The old keys are deleted only once that is done.

    They leave before the manifest changes, so that no old key can pass for a current one.
    """
    path, keys = exam_folder / MANIFEST, key_paths(exam_folder)
    with scratch_folder(exam_folder / _ASIDE) as aside:
        write_bytes(aside / path.name, path.read_bytes(), fsync=True)
        try:
            for key in filter(Path.exists, keys):
                try:
                    key.rename(aside / key.name)
                except PermissionError:
                    raise in_use(key) from None
            save_manifest(manifest, exam_folder)
            yield
        except BaseException:
            with suppress(OSError):
                for kept in (path, *keys):
                    if (aside / kept.name).exists():
                        (aside / kept.name).replace(kept)
            raise

"""Uploads as files on disk, for as long as it takes to read them."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from streamlit.runtime.uploaded_file_manager import UploadedFile

from dashboard.launch.upload_folder import upload_folder


def new_folder() -> TemporaryDirectory[str]:
    return TemporaryDirectory(dir=upload_folder())


@contextmanager
def saved_uploads(uploads: Mapping[str, UploadedFile | None]) -> Iterator[dict[str, Path]]:
    with new_folder() as folder:
        yield {
            role: save_upload(upload, Path(folder, role))
            for role, upload in uploads.items()
            if upload is not None
        }


def save_upload(upload: UploadedFile, folder: Path) -> Path:
    """Alone in its folder, and under its own name, which messages quote, as far as that is safe."""
    name = re.sub(r'[\x00-\x1f/\\:*?"<>|]', "_", upload.name)[-80:].strip(". ")
    folder.mkdir(exist_ok=True)
    path = folder / (name or "upload")
    path.write_bytes(upload.getbuffer())
    return path
